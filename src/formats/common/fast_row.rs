//! The fast path for rows as programs write them: short numbers with one separator between them.
//!
//! It consumes a whole row or nothing. Every other row, valid or not, goes to the general parsers.
//! Where both can parse a row, they give the same values.

use super::text::Lines;
use crate::space::graph::Decimal;

/// More bytes than the longest such row has: a tag, three signed numbers of 8 + 8 digits, and
/// `\r\n`.
const WINDOW: usize = 64;
const POWERS_OF_TEN: [u64; 9] = [
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000,
];
/// Every whole number up to this one is exact in an `f64`.
const EXACT_IN_FLOAT: u64 = 1 << 53;

/// A cursor in the next row.
pub(crate) struct FastRow<'a> {
    window: &'a [u8; WINDOW],
    at: usize,
    separator: u8,
}

impl<'a> FastRow<'a> {
    /// Starts a row and skips its tag, which is one letter. If the separator is a blank, a tab is
    /// accepted too.
    #[inline(always)]
    pub(crate) fn start(lines: &Lines<'a>, tag: Option<&str>, separator: u8) -> Option<Self> {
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
    pub(crate) fn gap(&mut self) -> Option<&mut Self> {
        (self.eat(self.separator) || self.separator == b' ' && self.eat(b'\t')).then_some(self)
    }

    #[inline(always)]
    pub(crate) fn whole(&mut self) -> Option<u64> {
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
    pub(crate) fn decimal(&mut self) -> Option<Decimal> {
        let (digits, places) = self.digits()?;
        Some(Decimal::new(digits, places as u32))
    }

    /// Dividing two exact floats rounds correctly, so the result equals that of the general parser.
    #[inline(always)]
    pub(crate) fn real(&mut self) -> Option<f64> {
        let sign = if self.eat(b'-') { -1.0 } else { 1.0 };
        let (digits, places) = self.digits()?;
        (digits <= EXACT_IN_FLOAT).then(|| sign * digits as f64 / POWERS_OF_TEN[places] as f64)
    }

    /// If the row ends at the cursor, advances `lines` past it.
    #[inline(always)]
    pub(crate) fn finish(mut self, lines: &mut Lines<'a>) -> Option<()> {
        (self.eat(b'\n') || self.eat(b'\r') && self.eat(b'\n')).then(|| lines.advance(self.at))
    }
}

/// The value and the length of the one to eight digits that start a word. All eight bytes are
/// processed at once in a register (SWAR).
#[inline(always)]
fn leading_digits(word: [u8; 8]) -> Option<(u64, usize)> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(word) ^ (EACH * b'0' as u64);
    // This sets the high bit of each byte that is no digit. A carry can corrupt only later bytes,
    // which are ignored.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let length = others.trailing_zeros() / 8;
    let digits = digits.checked_shl(64 - 8 * length)?;
    // Neighbours are joined into numbers of two, four and eight digits.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, length as usize))
}
