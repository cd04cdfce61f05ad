//! Numbers as people read them.

use crate::lab::units::Bytes;
pub use crate::lab::units::{count, time as seconds};

/// Three significant digits, or the whole number if it has more.
pub fn rounded(value: f64) -> String {
    let decimals = match value.abs() {
        0.0 => 0,
        size if size.is_finite() => {
            (2.0 - (size * 1.0005).log10().floor()).clamp(0.0, 9.0) as usize
        }
        _ => return "∞".to_owned(),
    };
    grouped(&format!("{value:.decimals$}"))
}

/// A cost or a count: whole if it is, and else with at least two decimals.
pub fn amount(value: f64) -> String {
    match value {
        _ if value.fract() == 0.0 => grouped(&format!("{value:.0}")),
        _ if value.abs() < 1.0 || !value.is_finite() => rounded(value),
        _ => grouped(&format!("{value:.2}")),
    }
}

/// A size.
pub fn bytes(value: f64) -> String {
    Bytes(value as u64).to_string()
}

/// A share, given as a fraction.
pub fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share))
}

/// A change, given as a fraction.
pub fn signed(share: f64) -> String {
    format!("{:+.1}%", 100.0 * share)
}

/// A time in nanoseconds.
pub fn nanoseconds(value: f64) -> String {
    seconds(value / 1e9)
}

/// A ratio.
pub fn times(value: f64) -> String {
    format!("{}×", rounded(value))
}

fn grouped(number: &str) -> String {
    let mut text = number.to_owned();
    let first = usize::from(text.starts_with('-'));
    let mut at = text.find('.').unwrap_or(text.len());
    while at > first + 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_keep_three_digits() {
        assert_eq!(times(0.01234), "0.0123×");
        assert_eq!(times(9.9999), "10.0×");
        assert_eq!(percent(0.0), "0%");
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!(amount(318_725.0), "318,725");
        assert_eq!(amount(-123_456.789), "-123,456.79");
        assert_eq!(rounded(1234.5678), "1,235");
    }
}
