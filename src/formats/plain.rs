//! The fast path for rows as programs write them: short numbers with one separator between them.
//!
//! It takes a whole row or nothing. Whatever it leaves, errors included, goes to the general
//! parsers, which give the same values for the rows that it takes.

use super::text::Lines;
use crate::space::graph::Decimal;

/// More than a plain row can have: a tag, three signed numbers of twice eight digits, and `\r\n`.
const WINDOW: usize = 64;
const POWERS_OF_TEN: [u64; 9] = [
    1,
    10,
    100,
    1_000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
];
/// Up to here every whole number is a float.
const EXACT_IN_FLOAT: u64 = 1 << 53;

/// A place in the next row.
pub(super) struct Plain<'a> {
    window: &'a [u8; WINDOW],
    at: usize,
    separator: u8,
}

impl<'a> Plain<'a> {
    /// Passes the tag, which is one letter. A blank as the separator also stands for a tab.
    #[inline(always)]
    pub(super) fn start(lines: &Lines<'a>, tag: Option<&str>, separator: u8) -> Option<Self> {
        let mut row = Self {
            window: lines.rest().first_chunk()?,
            at: 0,
            separator,
        };
        if let Some(tag) = tag {
            row.eat(tag.as_bytes()[0]).then_some(())?;
            row.gap()?;
        }
        Some(row)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.window.get(self.at) == Some(&byte);
        if found {
            self.at += 1;
        }
        found
    }

    #[inline(always)]
    pub(super) fn gap(&mut self) -> Option<&mut Self> {
        (self.eat(self.separator) || self.separator == b' ' && self.eat(b'\t')).then_some(self)
    }

    #[inline(always)]
    pub(super) fn whole(&mut self) -> Option<u64> {
        let (value, length) = leading_digits(*self.window.get(self.at..)?.first_chunk()?)?;
        self.at += length;
        Some(value)
    }

    /// The digits of a number that may have a fraction, and how many follow the point.
    #[inline(always)]
    fn digits(&mut self) -> Option<(u64, usize)> {
        let whole = self.whole()?;
        if !self.eat(b'.') {
            return Some((whole, 0));
        }
        let point = self.at;
        let fraction = self.whole()?;
        let places = self.at - point;
        Some((whole * POWERS_OF_TEN[places] + fraction, places))
    }

    #[inline(always)]
    pub(super) fn decimal(&mut self) -> Option<Decimal> {
        let (digits, places) = self.digits()?;
        Some(Decimal::new(digits, places as u32))
    }

    /// The quotient of two exact floats is the nearest float, as the general parser's result is.
    #[inline(always)]
    pub(super) fn real(&mut self) -> Option<f64> {
        let sign = if self.eat(b'-') { -1.0 } else { 1.0 };
        let (digits, places) = self.digits()?;
        (digits <= EXACT_IN_FLOAT).then(|| sign * digits as f64 / POWERS_OF_TEN[places] as f64)
    }

    /// Takes the row from the lines, if it ends here.
    #[inline(always)]
    pub(super) fn finish(mut self, lines: &mut Lines<'a>) -> Option<()> {
        (self.eat(b'\n') || self.eat(b'\r') && self.eat(b'\n')).then(|| lines.advance(self.at))
    }
}

/// The value and the length of the one to eight digits that start a word, found without a loop.
#[inline(always)]
fn leading_digits(word: [u8; 8]) -> Option<(u64, usize)> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(word) ^ (EACH * b'0' as u64);
    // A byte's high bit says that it is above 9. A carry spoils only the bytes after such a one.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let length = others.trailing_zeros() / 8;
    let digits = digits.checked_shl(64 - 8 * length)?;
    // Neighbours are joined into numbers of two, four and eight digits.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, length as usize))
}
