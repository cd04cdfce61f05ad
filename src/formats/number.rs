//! Numbers as files write them: `12`, `+12`, `12.0`, `1.2e1`.

use super::error::quoted;
use crate::space::Graph;
use crate::space::graph::Decimal;

/// With this many places, any digits round to nothing in any graph.
const MAX_PLACES: u32 = 64;

/// Why a field is not the number that was wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    NotANumber,
    Negative,
    Fraction,
    Above(u64),
}

pub(super) type Result<T> = std::result::Result<T, Flaw>;

impl Flaw {
    #[cold]
    pub(super) fn describe(self, what: &str, field: &[u8]) -> String {
        let rule = match self {
            Self::NotANumber if field.contains(&b',') => "be a number without commas".into(),
            Self::NotANumber => "be a number".into(),
            Self::Negative => "not be negative".into(),
            Self::Fraction => "be a whole number".into(),
            Self::Above(most) => format!("be at most {most}"),
        };
        format!("{what} must {rule}, but is {}", quoted(field))
    }
}

#[inline]
pub(super) fn whole(field: &[u8]) -> Result<u64> {
    match decimal(field)? {
        Decimal { digits, places: 0 } => Ok(digits),
        _ => Err(Flaw::Fraction),
    }
}

#[inline]
pub(super) fn weight(field: &[u8]) -> Result<Decimal> {
    match decimal(field) {
        Ok(weight) if weight.digits <= Graph::MAX_WEIGHT || weight.places > 0 => Ok(weight),
        Ok(_) | Err(Flaw::Above(_)) => Err(Flaw::Above(Graph::MAX_WEIGHT)),
        flawed => flawed,
    }
}

/// The shortest decimal that stands for a float.
pub(super) fn weight_of_float(value: f64) -> Result<Decimal> {
    // Formatting is slow, and most weights have few digits.
    let mut scale = 1.0;
    for places in 0..=9 {
        let digits = (value * scale + 0.5) as u64;
        if digits < 10u64.pow(15) && digits as f64 / scale == value {
            return Ok(Decimal::new(digits, places));
        }
        scale *= 10.0;
    }
    weight(format!("{value:e}").as_bytes())
}

/// A finite number of either sign.
#[inline]
pub(super) fn real(field: &[u8]) -> Result<f64> {
    let (sign, unsigned) = match field {
        [b'-', rest @ ..] => (-1.0, rest),
        _ => (1.0, field),
    };
    if let Some(whole) = short_whole(unsigned) {
        return Ok(sign * whole as f64);
    }
    let parsed = str::from_utf8(field)
        .ok()
        .and_then(|text| text.parse().ok());
    let finite = parsed.filter(|value: &f64| value.is_finite());
    finite.ok_or(Flaw::NotANumber)
}

/// Nothing but digits, and too few to overflow.
#[inline]
fn short_whole(field: &[u8]) -> Option<u64> {
    if !(1..=19).contains(&field.len()) {
        return None;
    }
    field.iter().try_fold(0, |value: u64, byte| {
        let digit = byte.wrapping_sub(b'0');
        (digit < 10).then(|| value * 10 + u64::from(digit))
    })
}

#[inline]
fn decimal(field: &[u8]) -> Result<Decimal> {
    short_whole(field).map_or_else(|| general(field), |digits| Ok(Decimal::whole(digits)))
}

/// Exact to 19 significant digits; further digits of a fraction are dropped.
fn general(field: &[u8]) -> Result<Decimal> {
    const TOO_LARGE: Flaw = Flaw::Above(u64::MAX);
    let unsigned = match field {
        [b'+' | b'-', rest @ ..] => rest,
        _ => field,
    };
    let (mantissa, mut exponent) = match unsigned.iter().position(|byte| byte | 0x20 == b'e') {
        None => (unsigned, 0),
        Some(at) => {
            let text = str::from_utf8(&unsigned[at + 1..]).ok();
            let exponent: Option<i16> = text.and_then(|text| text.parse().ok());
            (&unsigned[..at], exponent.ok_or(Flaw::NotANumber)?.into())
        }
    };
    if !mantissa.iter().any(u8::is_ascii_digit) {
        return Err(Flaw::NotANumber);
    }
    let (mut digits, mut in_fraction, mut full) = (0u64, false, false);
    for &byte in mantissa {
        if byte == b'.' && !in_fraction {
            in_fraction = true;
            continue;
        }
        let digit = char::from(byte).to_digit(10).ok_or(Flaw::NotANumber)?;
        let shifted = digits.checked_mul(10).filter(|_| !full);
        match shifted.and_then(|shifted| shifted.checked_add(digit.into())) {
            Some(longer) => (digits, exponent) = (longer, exponent - i64::from(in_fraction)),
            None => (full, exponent) = (true, exponent + i64::from(!in_fraction)),
        }
    }
    let places = u32::try_from(exponent.unsigned_abs()).map_err(|_| Flaw::NotANumber)?;
    if digits == 0 {
        Ok(Decimal::whole(0))
    } else if field.starts_with(b"-") {
        Err(Flaw::Negative)
    } else if exponent < 0 {
        Ok(Decimal::new(digits, places.min(MAX_PLACES)))
    } else {
        let scale = 10u64.checked_pow(places).ok_or(TOO_LARGE)?;
        let whole = digits.checked_mul(scale).ok_or(TOO_LARGE)?;
        Ok(Decimal::whole(whole))
    }
}
