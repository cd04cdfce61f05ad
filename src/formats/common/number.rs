//! Numbers as files write them: `12`, `+12`, `12.0`, `1.2e1`.

use super::error::quoted;
use crate::space::Graph;
use crate::space::graph::Decimal;

/// Places are capped here, which is beyond the smallest `f64`.
const MAX_PLACES: u32 = 400;

/// Stands for the weight `inf`, which closes an arc. It is above every real weight.
pub(crate) const CLOSED: Decimal = Decimal::whole(u64::MAX);

/// Why a field is not the number that was wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    NotANumber,
    Negative,
    Fraction,
    Above(u64),
}

pub(crate) type Result<T> = std::result::Result<T, NumberError>;

impl NumberError {
    #[cold]
    pub(crate) fn describe(self, what: &str, field: &[u8]) -> String {
        let rule = match self {
            Self::NotANumber if field.contains(&b',') => "be a number without commas".into(),
            Self::NotANumber => "be a number".into(),
            Self::Negative => "not be negative".into(),
            Self::Fraction => "be a whole number".into(),
            Self::Above(Graph::MAX_WEIGHT) => {
                format!(
                    "be at most {}, or `inf` to close the arc",
                    Graph::MAX_WEIGHT
                )
            }
            Self::Above(most) => format!("be at most {most}"),
        };
        format!("{what} must {rule}, but is {}", quoted(field))
    }
}

#[inline]
pub(crate) fn whole(field: &[u8]) -> Result<u64> {
    match decimal(field)? {
        Decimal { digits, places: 0 } => Ok(digits),
        _ => Err(NumberError::Fraction),
    }
}

/// Parses a weight. `inf` gives [`CLOSED`].
#[inline]
pub(crate) fn weight(field: &[u8]) -> Result<Decimal> {
    match decimal(field) {
        Ok(weight) if weight.digits <= Graph::MAX_WEIGHT || weight.places > 0 => Ok(weight),
        Ok(_) | Err(NumberError::Above(_)) => Err(NumberError::Above(Graph::MAX_WEIGHT)),
        Err(NumberError::NotANumber) if is_infinity(field) => Ok(CLOSED),
        invalid => invalid,
    }
}

/// Parses a weight that will not be used: any number counts as 1, and `inf` still closes the arc.
pub(crate) fn ignored_weight(field: &[u8]) -> Result<Decimal> {
    match weight(field) {
        Ok(CLOSED) => Ok(CLOSED),
        Err(NumberError::NotANumber) => Err(NumberError::NotANumber),
        _ => Ok(Decimal::ONE),
    }
}

pub(crate) fn is_infinity(field: &[u8]) -> bool {
    let unsigned = field.strip_prefix(b"+").unwrap_or(field);
    (["inf", "infinity", "∞"].iter()).any(|word| unsigned.eq_ignore_ascii_case(word.as_bytes()))
}

/// The shortest decimal that parses back to this float.
pub(crate) fn weight_of_float(value: f64) -> Result<Decimal> {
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
pub(crate) fn real(field: &[u8]) -> Result<f64> {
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
    finite.ok_or(NumberError::NotANumber)
}

/// Parses a field of 1 to 19 digits, which cannot overflow.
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

/// Parses any decimal notation. The result is exact to 19 significant digits, and further digits of
/// a fraction are dropped.
fn general(field: &[u8]) -> Result<Decimal> {
    const TOO_LARGE: NumberError = NumberError::Above(u64::MAX);
    let unsigned = match field {
        [b'+' | b'-', rest @ ..] => rest,
        _ => field,
    };
    let (mantissa, mut exponent) = match unsigned.iter().position(|byte| byte | 0x20 == b'e') {
        None => (unsigned, 0),
        Some(at) => {
            let text = str::from_utf8(&unsigned[at + 1..]).ok();
            let exponent: Option<i16> = text.and_then(|text| text.parse().ok());
            (
                &unsigned[..at],
                exponent.ok_or(NumberError::NotANumber)?.into(),
            )
        }
    };
    if !mantissa.iter().any(u8::is_ascii_digit) {
        return Err(NumberError::NotANumber);
    }
    let (mut digits, mut in_fraction, mut full) = (0u64, false, false);
    for &byte in mantissa {
        if byte == b'.' && !in_fraction {
            in_fraction = true;
            continue;
        }
        let digit = char::from(byte)
            .to_digit(10)
            .ok_or(NumberError::NotANumber)?;
        let shifted = digits.checked_mul(10).filter(|_| !full);
        match shifted.and_then(|shifted| shifted.checked_add(digit.into())) {
            Some(longer) => (digits, exponent) = (longer, exponent - i64::from(in_fraction)),
            None => (full, exponent) = (true, exponent + i64::from(!in_fraction)),
        }
    }
    let places = u32::try_from(exponent.unsigned_abs()).map_err(|_| NumberError::NotANumber)?;
    if digits == 0 {
        Ok(Decimal::whole(0))
    } else if field.starts_with(b"-") {
        Err(NumberError::Negative)
    } else if exponent < 0 {
        Ok(Decimal::new(digits, places.min(MAX_PLACES)))
    } else {
        let scale = 10u64.checked_pow(places).ok_or(TOO_LARGE)?;
        let whole = digits.checked_mul(scale).ok_or(TOO_LARGE)?;
        Ok(Decimal::whole(whole))
    }
}

/// What one unit of a number's last digit is worth, if that digit is a decimal place.
pub(crate) fn last_digit(number: &[u8]) -> Option<f64> {
    let number = str::from_utf8(number).ok()?;
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let fraction = mantissa.split_once(['.', ',']).unwrap_or_default().1;
    let power = exponent.parse::<f64>().ok()? - fraction.len() as f64;
    (power < 0.0).then(|| 10f64.powf(power))
}
