//! Times, sizes and counts, as people type and read them.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A length of time: `2.5`, `2.5s`, `30ms`, `100us`, `5m` or `1h`. It is stored in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "toml::Value", into = "f64")]
pub struct Seconds(pub Duration);

/// A size: `1000000`, `512K`, `64M`, `2G` or `1T`, in powers of 1,024. It is stored in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "toml::Value", into = "u64")]
pub struct Bytes(pub u64);

/// The number in `text`, times what its unit is worth.
fn scaled(text: &str, worth: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount = number.trim().parse::<f64>().ok()? * worth(&text[number.len()..])?;
    (amount.is_finite() && amount >= 0.0).then_some(amount)
}

impl FromStr for Seconds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const LONGEST: f64 = 1e9;
        let worth = |unit: &str| match unit {
            "ns" => Some(1e-9),
            "us" | "µs" => Some(1e-6),
            "ms" => Some(1e-3),
            "" | "s" => Some(1.0),
            "m" | "min" => Some(60.0),
            "h" => Some(3600.0),
            _ => None,
        };
        let seconds = scaled(text, worth).filter(|&seconds| seconds <= LONGEST);
        seconds
            .map(|seconds| Self(Duration::from_secs_f64(seconds)))
            .ok_or("expected 0 to 1e9 seconds, or a time such as 100us, 30ms, 2.5s, 5m or 1h")
    }
}

impl FromStr for Bytes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let worth = |unit: &str| {
            let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b'));
            let power = ["", "k", "m", "g", "t"]
                .iter()
                .position(|&known| known == prefix.unwrap_or(unit))?;
            Some(1024f64.powi(power as i32))
        };
        scaled(text, worth)
            .map(|bytes| Self(bytes as u64))
            .ok_or("expected bytes, or a size such as 512K, 64M or 2G")
    }
}

impl TryFrom<toml::Value> for Seconds {
    type Error = &'static str;

    fn try_from(amount: toml::Value) -> Result<Self, Self::Error> {
        plain_text(&amount).parse()
    }
}

impl TryFrom<toml::Value> for Bytes {
    type Error = &'static str;

    fn try_from(amount: toml::Value) -> Result<Self, Self::Error> {
        plain_text(&amount).parse()
    }
}

/// A value of a plan as it would be typed on the command line.
pub(super) fn plain_text(value: &toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Integer(number) => number.to_string(),
        toml::Value::Float(number) if number.fract() == 0.0 => format!("{number:.1}"),
        toml::Value::Float(number) => number.to_string(),
        toml::Value::Boolean(truth) => truth.to_string(),
        other => format!("<{}>", other.type_str()),
    }
}

impl From<Seconds> for f64 {
    fn from(time: Seconds) -> Self {
        time.0.as_secs_f64()
    }
}

impl From<Bytes> for u64 {
    fn from(size: Bytes) -> Self {
        size.0
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&time(self.0.as_secs_f64()))
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() / 10).min(4);
        let amount = self.0 as f64 / 1024f64.powi(power as i32);
        let unit = ["B", "KiB", "MiB", "GiB", "TiB"][power as usize];
        f.pad(&format!("{} {unit}", three_digits(amount)))
    }
}

fn three_digits(amount: f64) -> String {
    let decimals = usize::from(amount < 99.95) + usize::from(amount < 9.995);
    format!("{amount:.decimals$}")
}

/// A time in seconds, to three digits, in the unit that suits it.
pub fn time(seconds: f64) -> String {
    let units = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)];
    let suits = |&(_, worth): &(_, f64)| seconds >= 0.9995 * worth;
    match units.into_iter().find(suits) {
        Some((unit, worth)) => format!("{} {unit}", three_digits(seconds / worth)),
        None => format!("{:.0} ns", seconds * 1e9),
    }
}

/// A count with commas between its thousands.
pub fn count(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_read_in_their_units() {
        assert_eq!("1.5m".parse(), Ok(Seconds(Duration::from_secs(90))));
        assert_eq!("1e-3".parse(), Ok(Seconds(Duration::from_millis(1))));
        assert_eq!("30 ms".parse(), Ok(Seconds(Duration::from_millis(30))));
        assert_eq!("2GiB".parse(), Ok(Bytes(2 << 30)));
        assert_eq!("1.5k".parse(), Ok(Bytes(1536)));
        for bad in ["", "-1", "nan", "inf", "1e400", "5 parsecs", "ms"] {
            assert!(bad.parse::<Seconds>().is_err(), "{bad}");
            assert!(bad.parse::<Bytes>().is_err(), "{bad}");
        }
    }

    #[test]
    fn amounts_are_shown_to_three_digits() {
        assert_eq!(time(0.012_34), "12.3 ms");
        assert_eq!(time(0.999_9), "1.00 s");
        assert_eq!(Bytes(3 << 19).to_string(), "1.50 MiB");
    }
}
