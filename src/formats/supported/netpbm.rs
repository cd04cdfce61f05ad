//! Netpbm images as grids: PGM, in which ROS saves its maps, and its siblings PBM and PPM.

use crate::formats::common::{Diagnostic, FormatSpec, Input, Lines, Parsed, ReadContext};
use crate::formats::common::{check_grid_size, image, number, quoted};

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("pgm", &["pgm", "pbm", "ppm", "pnm"], read).with_signature(has_signature);

/// The magic number and then the size. An edge list may also start with a node named `P1`.
fn has_signature(lines: Lines<'_>) -> bool {
    let mut header = Tokens(lines.rest());
    let is_alone = lines.peek().is_some_and(|line| line.take(5).count() != 3);
    matches!(header.next(), Some([b'P', b'1'..=b'6']))
        && is_alone
        && header.number("").is_ok()
        && header.number("").is_ok()
}

/// The words of a header or of a plain image, without comments.
struct Tokens<'a>(&'a [u8]);

impl<'a> Tokens<'a> {
    fn skip_blanks(&mut self) {
        self.0 = self.0.trim_ascii_start();
        while self.0.first() == Some(&b'#') {
            let end = memchr::memchr2(b'\n', b'\r', self.0).unwrap_or(self.0.len());
            self.0 = self.0[end..].trim_ascii_start();
        }
    }

    fn next(&mut self) -> Option<&'a [u8]> {
        self.skip_blanks();
        let is_end = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'#';
        let length = self.0.iter().position(is_end).unwrap_or(self.0.len());
        self.0.split_off(..length).filter(|token| !token.is_empty())
    }

    fn number(&mut self, what: &str) -> Parsed<u64> {
        let token = self.next().ok_or_else(|| cut_short(what))?;
        number::whole(token).map_err(|error| Diagnostic::of_file(error.describe(what, token)))
    }

    /// A pixel of a plain bitmap, which needs no blank after it.
    fn bit(&mut self) -> Parsed<u64> {
        self.skip_blanks();
        match self.0.split_off_first() {
            Some(&bit @ (b'0' | b'1')) => Ok((bit - b'0').into()),
            Some(&other) => Err(Diagnostic::of_file(format!(
                "a pixel of a bitmap must be 0 or 1, but is {}",
                quoted(&[other])
            ))),
            None => Err(cut_short("a pixel")),
        }
    }
}

fn cut_short(what: &str) -> Diagnostic {
    Diagnostic::of_file(format!(
        "the image ends before {what}: is the file cut short?"
    ))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let bytes = cx.source.bytes();
    let mut tokens = Tokens(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes));
    let Some(&[b'P' | b'p', kind @ b'1'..=b'6']) = tokens.next() else {
        return Err(Diagnostic::of_file(
            "a Netpbm image starts with one of `P1` to `P6`",
        ));
    };
    let (is_bitmap, is_plain) = (b"14".contains(&kind), kind <= b'3');
    let channels = if b"36".contains(&kind) { 3 } else { 1 };
    let (width, height) = (tokens.number("the width")?, tokens.number("the height")?);
    check_grid_size(width, height)?;
    let white = if is_bitmap {
        1
    } else {
        tokens.number("the value of white")?
    };
    if !(1..=u16::MAX.into()).contains(&white) {
        let cause = format!("the value of white must be 1 to 65535, but is {white}");
        return Err(Diagnostic::of_file(cause));
    }
    let sample_bytes = if white > 255 { 2 } else { 1 };
    let row_bytes = match kind {
        b'4' => width.div_ceil(8),
        _ if is_plain => width * channels,
        _ => width * channels * sample_bytes,
    };
    // One blank ends the header. A program in text mode writes it as `\r\n`.
    let has_crlf = tokens.0.starts_with(b"\r\n") && tokens.0.len() as u64 >= row_bytes * height + 2;
    let raster = tokens
        .0
        .get(1 + usize::from(has_crlf)..)
        .unwrap_or_default();
    if (raster.len() as u64) < row_bytes * height {
        return Err(cut_short(&format!("its {width} by {height} pixels")));
    }
    let mut sample = |y: u64, column: u64| {
        let at = |offset: u64| u64::from(raster[(y * row_bytes + offset) as usize]);
        let value = match kind {
            b'1' => 1 - tokens.bit()?,
            b'4' => 1 - (at(column / 8) >> (7 - column % 8) & 1),
            _ if is_plain => tokens.number("a pixel")?,
            _ if sample_bytes == 2 => at(2 * column) << 8 | at(2 * column + 1),
            _ => at(column),
        };
        if value > white {
            let cause = format!("a pixel in row {y} is {value}, but white is {white}");
            return Err(Diagnostic::of_file(cause));
        }
        Ok(value)
    };
    crate::memory::check(width * height)?;
    let mut pixels = Vec::with_capacity((width * height) as usize);
    for y in 0..height {
        for x in 0..width {
            let mut sum = 0;
            for channel in 0..channels {
                sum += sample(y, x * channels + channel)?;
            }
            pixels.push((sum * 255 / (white * channels)) as u8);
        }
    }
    if !is_plain {
        tokens.0 = &raster[(row_bytes * height) as usize..];
    }
    // The format lets further images follow, of which only the first is read.
    if !matches!(tokens.next(), None | Some([0x1a] | [b'P', b'1'..=b'6'])) {
        let cause = format!("there are more pixels than the header's {width} by {height}");
        return Err(Diagnostic::of_file(cause));
    }
    image::grid(cx, width, height, |index| pixels[index])
}
