//! A heat map as an HTML table, with the figure in each square.

use std::fmt::{self, Write};

use super::colours::{Rgb, blend, css};
use super::html::Escaped;
use super::{HeatMap, figures};
use crate::lab::statistics::{median, within_noise};

const FAST_TO_SLOW: [Rgb; 3] = [[126, 200, 227], [250, 245, 225], [238, 135, 100]];
/// The colours span at least this ratio, so that small differences look small.
const LEAST_SPAN: f64 = 2.0;

pub(super) fn write(page: &mut String, map: &HeatMap) -> fmt::Result {
    let squares = || (map.samples.iter().flatten()).filter_map(|runs| Some((median(runs)?, runs)));
    let Some((least, best)) = squares().min_by(|one, other| one.0.total_cmp(&other.0)) else {
        return Ok(());
    };
    let span = (squares().map(|(time, _)| time / least)).fold(LEAST_SPAN, f64::max);
    let title = Escaped(&map.title);
    write!(
        page,
        "<figure><figcaption>{title}</figcaption><table class=heat>\n<tr><th>"
    )?;
    for column in &map.columns {
        write!(page, "<th>{}", Escaped(column))?;
    }
    for (name, row) in map.rows.iter().zip(&map.samples) {
        write!(page, "\n<tr><th class=right>{}", Escaped(name))?;
        for runs in row {
            let Some(time) = median(runs) else {
                write!(page, "<td class=faint>–")?;
                continue;
            };
            let ratio = time / least;
            let colour = css(blend(&FAST_TO_SLOW, ratio.ln() / span.ln()));
            let (frame, text) = match time {
                _ if runs == best => ("best", "fastest".to_owned()),
                _ if within_noise(runs, best) => ("tied", figures::times(ratio)),
                _ => ("behind", figures::times(ratio)),
            };
            let seconds = figures::seconds(time);
            write!(page, "<td class={frame} style='background:{colour}'>{text}")?;
            write!(page, "<small>{seconds}</small>")?;
        }
    }
    writeln!(
        page,
        "\n</table><p class=legend>Time as a multiple of the fastest. \
         A dashed frame marks what noise does not separate from it.</p></figure>"
    )
}
