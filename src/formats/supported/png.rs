//! PNG images as grids.

use crate::formats::common::{Diagnostic, FormatSpec, Input, Parsed, ReadContext};

pub(super) const SPEC: FormatSpec = FormatSpec::new("png", &["png"], read)
    .with_signature(|lines| lines.rest().starts_with(b"\x89PNG"));

#[cfg(not(feature = "png"))]
fn read(_: &mut ReadContext<'_>) -> Parsed<Input> {
    Err(Diagnostic::of_file(
        "reading a PNG image needs starloom's feature `png`",
    ))
}

#[cfg(feature = "png")]
fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    use crate::formats::common::{check_grid_size, image};

    /// Deflate cannot compress by more than this factor.
    const MAX_COMPRESSION: u64 = 1032;

    let damaged = |error| Diagnostic::of_file(format!("this PNG image is damaged: {error}"));
    let bytes = cx.source.bytes();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(damaged)?;
    let (width, height) = (u64::from(header.width), u64::from(header.height));
    check_grid_size(width, height)?;
    if width * height * header.bits_per_pixel() as u64 / 8 > bytes.len() as u64 * MAX_COMPRESSION {
        return Err(Diagnostic::of_file(format!(
            "{} bytes cannot hold {width} by {height} pixels: is the file cut short?",
            bytes.len()
        )));
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    let channels = reader.output_color_type().0.samples();
    let size = width * height * channels as u64;
    crate::memory::check(size + crate::space::Grid::bytes_for(width, height, 1))?;
    let mut samples = vec![0; size as usize];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    if (u64::from(frame.width), u64::from(frame.height)) != (width, height) {
        return Err(Diagnostic::of_file(
            "this animation's first frame does not fill the image",
        ));
    }
    // A transparent pixel shows a white background.
    let over_white = |value: u32, alpha: u8| 255 - (255 - value) * u32::from(alpha) / 255;
    let mean = |colour: [u8; 3]| colour.map(u32::from).iter().sum::<u32>() / 3;
    image::grid(cx, width, height, |index| {
        match samples[index * channels..][..channels] {
            [grey, alpha] => over_white(grey.into(), alpha) as u8,
            [red, green, blue] => mean([red, green, blue]) as u8,
            [red, green, blue, alpha] => over_white(mean([red, green, blue]), alpha) as u8,
            _ => samples[index],
        }
    })
}
