//! What the HTML page can draw.

use super::Tone;
use crate::lab::statistics;

/// A drawing of figures.
#[derive(Debug)]
pub enum Chart {
    /// One quantity against another.
    Curves(Curves),
    /// Named quantities on one scale.
    Bars(Bars),
    /// Times by two choices.
    HeatMap(HeatMap),
}

/// A value, and the range in which the true one probably lies.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end, which is infinite for a run that was cut off.
    pub high: f64,
}

impl Estimate {
    /// A value with no uncertainty.
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    /// The median of timings, with its confidence interval of about 95% by rank. For 3 to 7
    /// samples that is their range. Fewer say little about noise, so their range is widened by a
    /// quarter.
    pub fn of(samples: &[f64]) -> Option<Self> {
        let value = statistics::median(samples)?;
        let mut sorted = samples.to_vec();
        statistics::sort(&mut sorted);
        let count = sorted.len() as f64;
        let outside = (count / 2.0 - 0.98 * count.sqrt()) as usize;
        let allowance = if sorted.len() < 3 { 1.25 } else { 1.0 };
        Some(Self {
            value,
            low: sorted[outside] / allowance,
            high: sorted[sorted.len() - 1 - outside] * allowance,
        })
    }

    /// The quotient, with the widest range that both ranges allow. 0 over 0 is taken as 1.
    #[must_use]
    pub fn over(self, divisor: Self) -> Self {
        let ratio = |above: f64, below: f64| if above == below { 1.0 } else { above / below };
        Self {
            value: ratio(self.value, divisor.value),
            low: ratio(self.low, divisor.high),
            high: ratio(self.high, divisor.low),
        }
    }
}

/// How values are spaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Evenly, from 0.
    Linear,
    /// By ratio.
    Logarithmic,
}

/// Speed-ups against the number of workers, which are spaced by ratio.
#[derive(Debug)]
pub struct Curves {
    /// What it shows, and against what.
    pub title: String,
    /// What runs along the bottom, such as "threads" or "simulated workers".
    pub across: String,
    /// More workers than this share cores, and that part is shaded.
    pub cores: Option<usize>,
    /// The lines.
    pub curves: Vec<Curve>,
}

/// One line of [`Curves`].
#[derive(Debug)]
pub struct Curve {
    /// For the legend.
    pub name: String,
    /// Curves with the same number have the same colour.
    pub colour: usize,
    /// Whether we measured it.
    pub stroke: Stroke,
    /// Workers and speed-up.
    pub points: Vec<(usize, Estimate)>,
}

/// How a line or a bar is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// Measured here.
    Solid,
    /// Published, or ideal.
    Dashed,
}

/// Horizontal bars with whiskers.
#[derive(Debug)]
pub struct Bars {
    /// What they show, and what the whiskers mean.
    pub title: String,
    /// How lengths grow.
    pub axis: Axis,
    /// From top to bottom.
    pub bars: Vec<Bar>,
}

/// One of [`Bars`].
#[derive(Debug)]
pub struct Bar {
    /// A heading over a run of bars; may be empty.
    pub group: String,
    /// The text to its left.
    pub name: String,
    /// Its length and whiskers.
    pub length: Estimate,
    /// The text to its right.
    pub text: String,
    /// Bars with the same number have the same colour.
    pub colour: usize,
    /// Whether we measured it.
    pub stroke: Stroke,
    /// How its name and text should strike the reader.
    pub tone: Tone,
}

/// Seconds for each pair of two choices, coloured by how far each is behind the fastest.
#[derive(Debug)]
pub struct HeatMap {
    /// What was held fixed.
    pub title: String,
    /// The choices down the side.
    pub rows: Vec<String>,
    /// The choices along the top.
    pub columns: Vec<String>,
    /// Row by row, the seconds of each run; empty where none ended.
    pub samples: Vec<Vec<Vec<f64>>>,
}
