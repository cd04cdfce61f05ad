//! Coordinates in files that do not say whether they are degrees.

use super::error::Parsed;
use crate::space::{Geometry, Graph};

/// The names of the two axes, as keys of column names. An earlier pair wins.
pub(crate) const AXES: [[&str; 2]; 2] = [
    ["lon longitude lng long stoplon", "lat latitude stoplat"],
    [
        "x xcoord coordx xcoordinate easting",
        "y ycoord coordy ycoordinate northing",
    ],
];

/// Adds the coordinates, unless all are 0. They are degrees if some have a fraction and all lie in
/// the range of degrees, and planar otherwise.
pub(crate) fn place(graph: Graph, points: Vec<[f64; 2]>) -> Parsed<Graph> {
    let mut values = points.as_flattened().iter();
    if values.clone().all(|&value| value == 0.0) {
        return Ok(graph);
    }
    let in_degrees = values.any(|value| value.fract() != 0.0)
        && points.iter().all(|&point| Geometry::Sphere.holds(point));
    let geometry = if in_degrees {
        Geometry::Sphere
    } else {
        Geometry::Plane
    };
    Ok(graph.with_coordinates(geometry, points)?)
}
