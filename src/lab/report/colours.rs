//! The colours that charts and pictures share.

pub(super) type Rgb = [u8; 3];

/// For series and workers. The first six can be told apart with any common colour blindness.
pub(super) const DISTINCT: [Rgb; 16] = [
    [0, 114, 178],
    [230, 159, 0],
    [0, 158, 115],
    [204, 121, 167],
    [86, 180, 233],
    [213, 94, 0],
    [120, 80, 190],
    [200, 190, 40],
    [140, 86, 60],
    [130, 205, 130],
    [190, 30, 90],
    [20, 60, 120],
    [250, 170, 150],
    [90, 120, 30],
    [185, 165, 235],
    [0, 110, 115],
];

/// From early to late, growing lighter all the way.
pub(super) const HEAT: [Rgb; 5] = [
    [40, 30, 130],
    [125, 40, 165],
    [205, 75, 120],
    [245, 145, 65],
    [245, 225, 60],
];

/// The colour at `share`, from 0 to 1, along evenly spaced stops.
pub(super) fn blend(stops: &[Rgb], share: f64) -> Rgb {
    let along = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let before = (along as usize).min(stops.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [before, before + 1].map(|stop| f64::from(stops[stop][channel]));
        (from + (to - from) * (along - before as f64)).round() as u8
    })
}

pub(super) fn css([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
