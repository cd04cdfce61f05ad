//! Bars as plain HTML, so that long names wrap.

use std::fmt::{self, Write};

use super::colours::{DISTINCT, css};
use super::html::{Escaped, class};
use super::{Axis, Bars, Stroke};

pub(super) fn write(page: &mut String, chart: &Bars) -> fmt::Result {
    let percent = scale(chart);
    let title = Escaped(&chart.title);
    writeln!(
        page,
        "<figure><figcaption>{title}</figcaption><div class=bars>"
    )?;
    for run in chart
        .bars
        .chunk_by(|above, below| above.group == below.group)
    {
        if !run[0].group.is_empty() {
            writeln!(page, "<h4>{}</h4>", Escaped(&run[0].group))?;
        }
        for bar in run {
            let (tone, colour) = (class(bar.tone), css(DISTINCT[bar.colour % DISTINCT.len()]));
            let fill = match bar.stroke {
                Stroke::Solid => "solid",
                Stroke::Dashed => "dashed",
            };
            let [length, low, high] =
                [bar.length.value, bar.length.low, bar.length.high].map(&percent);
            write!(
                page,
                "<span class='name {tone}'>{}</span>",
                Escaped(&bar.name)
            )?;
            write!(
                page,
                "<div><i class={fill} style='width:{length:.1}%;color:{colour}'></i>"
            )?;
            if low < high {
                write!(
                    page,
                    "<u style='left:{low:.1}%;width:{:.1}%'></u>",
                    high - low
                )?;
            }
            writeln!(
                page,
                "</div><span class={tone}>{}</span>",
                Escaped(&bar.text)
            )?;
        }
    }
    writeln!(page, "</div></figure>")
}

/// From a value to its share of the width.
fn scale(chart: &Bars) -> impl Fn(f64) -> f64 {
    let lengths = chart.bars.iter().map(|bar| bar.length);
    let ends = lengths.flat_map(|length| [length.value, length.high]);
    let ends = ends.filter(|end| end.is_normal());
    let most = ends.clone().fold(f64::MIN_POSITIVE, f64::max);
    // The shortest bar keeps some length.
    let origin = ends.fold(most, f64::min) / 2.0;
    move |value| {
        let share = match chart.axis {
            Axis::Linear => value / most,
            Axis::Logarithmic => (value / origin).ln() / (most / origin).ln(),
        };
        100.0 * share.clamp(0.0, 1.0)
    }
}
