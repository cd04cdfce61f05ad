//! Speed-up curves as inline SVG. Both axes go by ratio, so that linear speed-up is a straight
//! line, and half the speed lies as far from 1 as twice the speed.

use std::fmt::{self, Write};
use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::colours::{DISTINCT, css};
use super::html::Escaped;
use super::{Curve, Curves, Estimate, Stroke};
use crate::lab::lists::to_vec;

const SIZE: (u32, u32) = (540, 300);
const MOST_TICKS: usize = 11;
const TEXT: RGBColor = RGBColor(70, 76, 86);
const RULE: RGBColor = RGBColor(228, 231, 235);
const SHADE: RGBAColor = RGBAColor(120, 125, 135, 0.1);

pub(super) fn write(page: &mut String, chart: &Curves) -> fmt::Result {
    let drawn = || (chart.curves.iter()).filter(|curve| points(curve).next().is_some());
    if drawn().next().is_none() {
        return Ok(());
    }
    let mut svg = String::new();
    draw(&mut svg, chart).map_err(|_| fmt::Error)?;
    let title = Escaped(&chart.title);
    write!(
        page,
        "<figure class=curves><figcaption>{title}</figcaption>{svg}<p class=legend>"
    )?;
    for curve in drawn() {
        let colour = css(DISTINCT[curve.colour % DISTINCT.len()]);
        let style = match curve.stroke {
            Stroke::Solid => "solid",
            Stroke::Dashed => "dashed",
        };
        let name = Escaped(&curve.name);
        write!(
            page,
            "<span><i style='border-top:3px {style} {colour}'></i>{name}</span>"
        )?;
    }
    writeln!(page, "</p></figure>")
}

/// The points that a logarithmic axis can show, with x as its logarithm.
fn points(curve: &Curve) -> impl Iterator<Item = (f64, Estimate)> + Clone {
    let shown = (curve.points.iter()).filter(|(x, y)| *x > 0 && y.value.is_normal());
    shown.map(|&(workers, speed)| ((workers as f64).log2(), speed))
}

/// Round ratios from `low` to `high`, as logarithms: the finest series that is short enough.
fn ratio_ticks(low: f64, high: f64) -> Vec<f64> {
    let series: [&[f64]; 3] = [&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], &[1.0, 2.0, 5.0], &[1.0]];
    let ticks = |steps: &[f64]| -> Vec<f64> {
        let decade = |power| steps.iter().map(move |it| (it * 10f64.powi(power)).log2());
        let all = (-9..=9).flat_map(decade);
        to_vec(all.filter(|tick| (low..=high).contains(tick)))
    };
    let mut all = series.into_iter().map(ticks);
    let fitting = all.find(|ticks| ticks.len() <= MOST_TICKS);
    fitting.unwrap_or_else(|| ticks(&[1.0]))
}

fn worker_ticks(chart: &Curves) -> Vec<f64> {
    let mut ticks = to_vec(chart.curves.iter().flat_map(points).map(|(x, _)| x));
    crate::lab::statistics::sort(&mut ticks);
    let least_gap = (ticks[ticks.len() - 1] - ticks[0]) / 24.0;
    let last = ticks[ticks.len() - 1];
    ticks.dedup_by(|next, kept| *next - *kept <= least_gap);
    // The axis ends at the last tick.
    *ticks.last_mut().expect("a point is drawn") = last;
    ticks
}

/// An axis with ticks of our choosing.
struct Scale(Range<f64>, Vec<f64>);

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => Vec::new(),
            false => self.1.clone(),
        }
    }

    fn range(&self) -> Range<f64> {
        self.0.clone()
    }
}

fn draw(svg: &mut String, chart: &Curves) -> Result<(), Box<dyn std::error::Error>> {
    let across = worker_ticks(chart);
    let (left, right) = (across[0] - 0.15, across[across.len() - 1] + 0.15);
    let all = chart.curves.iter().flat_map(points);
    let heights = all.map(|(_, y)| y.value.log2());
    let bottom = heights.clone().fold(-0.5, f64::min) - 0.3;
    let top = heights.fold(0.5, f64::max) + 0.3;

    let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    let mut plot = ChartBuilder::on(&area)
        .margin(8)
        .x_label_area_size(40)
        .y_label_area_size(52)
        .build_cartesian_2d(
            Scale(left..right, across),
            Scale(bottom..top, ratio_ticks(bottom, top)),
        )?;
    let font = || ("sans-serif", 15).into_font().color(&TEXT);
    let spell = |logarithm: &f64| format!("{}", logarithm.exp2() as f32);
    plot.configure_mesh()
        .bold_line_style(RULE)
        .axis_style(RULE)
        .label_style(font())
        .x_desc(&chart.across)
        .x_label_formatter(&spell)
        .y_label_formatter(&|logarithm| spell(logarithm) + "×")
        .draw()?;
    let crowded = chart
        .cores
        .map(|cores| ((cores as f64).log2() + 0.15).max(left));
    if let Some(edge) = crowded.filter(|&edge| edge < right) {
        let corners = [(edge, top), (right, bottom)];
        plot.draw_series([Rectangle::new(corners, SHADE.filled())])?;
        let note = Text::new("more threads than cores", (6, 4), font());
        plot.draw_series([EmptyElement::at((edge, top)) + note])?;
    }
    plot.draw_series(LineSeries::new([(left, 0.0), (right, 0.0)], TEXT))?;

    for curve in &chart.curves {
        let [red, green, blue] = DISTINCT[curve.colour % DISTINCT.len()];
        let colour = RGBColor(red, green, blue);
        let height = |ratio: f64| ratio.log2().clamp(bottom, top);
        let line = points(curve).map(|(x, y)| (x, height(y.value)));
        let pen = colour.stroke_width(2);
        if curve.stroke == Stroke::Dashed {
            plot.draw_series(DashedLineSeries::new(line.clone(), 6, 5, pen))?;
            plot.draw_series(line.map(|at| Circle::new(at, 3, colour)))?;
        } else {
            plot.draw_series(LineSeries::new(line, pen))?;
            plot.draw_series(points(curve).map(|(x, y)| {
                let [low, middle, high] = [y.low, y.value, y.high].map(height);
                ErrorBar::new_vertical(x, low, middle, high, colour.filled(), 7)
            }))?;
        }
    }
    Ok(area.present()?)
}
