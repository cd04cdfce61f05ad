//! Where the states of a grid or a graph fall on the canvas.

use embedded_graphics::prelude::{Point, Size};

use super::canvas::{Canvas, PaletteIndex};
use crate::lab::{Domain, LabError, Node};
use crate::space::{Cell, Geometry, Graph, Grid};

/// Room all round for the markers at a path's ends.
const MARGIN: u32 = 12;
const CORNER: Point = Point::new_equal(MARGIN as i32);
/// A pixel that covers many cells looks at so many of them, each way.
const SAMPLES: u32 = 4;

/// A state of another domain has no place on it.
pub(super) trait Projection {
    /// In pixels, with the margins.
    fn size(&self) -> Size;
    fn centre(&self, state: Node) -> Option<Point>;
    fn draw_ground(&self, canvas: &mut Canvas);
    fn draw_state(&self, canvas: &mut Canvas, state: Node, colour: PaletteIndex);
}

pub(super) fn of(domain: &Domain, side: u32) -> Result<Box<dyn Projection + '_>, LabError> {
    match domain {
        Domain::Grid(grid) => Ok(Box::new(GridMap::new(grid, side))),
        Domain::Graph(graph) => Ok(Box::new(GraphMap::new(graph, side)?)),
        Domain::Tiles => Err(LabError::new(
            "only a grid or a graph can be drawn, not a puzzle",
        )),
    }
}

/// Scales by whole numbers only, so that all cells look alike. One of the two factors is 1.
struct GridMap<'a> {
    grid: &'a Grid,
    pixels_a_cell: u32,
    cells_a_pixel: u32,
}

impl<'a> GridMap<'a> {
    fn new(grid: &'a Grid, side: u32) -> Self {
        let longer = grid.width().max(grid.height());
        Self {
            grid,
            pixels_a_cell: (side / longer).max(1),
            cells_a_pixel: longer.div_ceil(side.max(1)),
        }
    }

    fn corner(&self, cell: Cell) -> Point {
        let scaled = |at: u32| (at / self.cells_a_pixel * self.pixels_a_cell) as i32;
        CORNER + Point::new(scaled(cell.x), scaled(cell.y))
    }

    /// The share of walls among the cells that fall on one pixel with `first`.
    fn walls_from(&self, first: Cell) -> f64 {
        let stride = self.cells_a_pixel.div_ceil(SAMPLES) as usize;
        let span =
            |from: u32, side: u32| (from..side.min(from + self.cells_a_pixel)).step_by(stride);
        let (mut walls, mut cells) = (0, 0);
        for y in span(first.y, self.grid.height()) {
            for x in span(first.x, self.grid.width()) {
                walls += u32::from(!self.grid.is_open(Cell::new(x, y)));
                cells += 1;
            }
        }
        f64::from(walls) / f64::from(cells)
    }
}

impl Projection for GridMap<'_> {
    fn size(&self) -> Size {
        let scaled =
            |side: u32| side.div_ceil(self.cells_a_pixel) * self.pixels_a_cell + 2 * MARGIN;
        Size::new(scaled(self.grid.width()), scaled(self.grid.height()))
    }

    fn centre(&self, state: Node) -> Option<Point> {
        let Node::Cell(cell) = state else { return None };
        Some(self.corner(cell) + Size::new_equal(self.pixels_a_cell / 2))
    }

    fn draw_ground(&self, canvas: &mut Canvas) {
        let starts = |side: u32| (0..side).step_by(self.cells_a_pixel as usize);
        for y in starts(self.grid.height()) {
            for cell in starts(self.grid.width()).map(|x| Cell::new(x, y)) {
                let colour = PaletteIndex::ground(self.walls_from(cell));
                self.draw_state(canvas, Node::Cell(cell), colour);
            }
        }
    }

    fn draw_state(&self, canvas: &mut Canvas, state: Node, colour: PaletteIndex) {
        if let Node::Cell(cell) = state {
            let size = Size::new_equal(self.pixels_a_cell);
            canvas.block(self.corner(cell), size, colour);
        }
    }
}

struct GraphMap<'a> {
    graph: &'a Graph,
    /// One for each node.
    places: Vec<Point>,
    size: Size,
    /// Of an expanded node; large where nodes are few.
    diameter: u32,
}

impl<'a> GraphMap<'a> {
    fn new(graph: &'a Graph, side: u32) -> Result<Self, LabError> {
        let coordinates = graph.coordinates().ok_or_else(|| {
            LabError::new(
                "a picture needs to know where the nodes lie, and this graph has no coordinates",
            )
        })?;
        let [[west, east], [south, north]] = bounds(&coordinates.points);
        // Degrees of longitude narrow away from the equator.
        let squeeze = match coordinates.geometry {
            Geometry::Sphere => south.midpoint(north).to_radians().cos(),
            Geometry::Plane => 1.0,
        };
        let longer = ((east - west) * squeeze).max(north - south);
        let scaled = |length: f64| (length / longer * f64::from(side)) as i32;
        let place = |&[x, y]: &[f64; 2]| {
            CORNER + Point::new(scaled((x - west) * squeeze), scaled(north - y))
        };
        let far = place(&[east, south]) + CORNER;
        Ok(Self {
            graph,
            places: coordinates.points.iter().map(place).collect(),
            size: Size::new(far.x as u32, far.y as u32),
            diameter: (side / (2 * graph.node_count().max(1).isqrt() as u32)).min(11),
        })
    }

    fn draw_arcs(&self, canvas: &mut Canvas, node: u32, colour: PaletteIndex) {
        let from = self.places[node as usize];
        for &head in self.graph.forward().heads_of(node) {
            // A long arc would paint over places that the search never saw.
            let halfway = (from + self.places[head as usize]) / 2;
            let is_ground = colour == PaletteIndex::ROAD;
            let to = if is_ground {
                self.places[head as usize]
            } else {
                halfway
            };
            canvas.hairline(from, to, colour);
        }
        canvas.dot(from, colour);
        if self.diameter > 1 {
            canvas.disc(from, self.diameter, colour);
        }
    }

    fn node(&self, state: Node) -> Option<u32> {
        let Node::Id(id) = state else { return None };
        self.graph.node(id).ok()
    }
}

impl Projection for GraphMap<'_> {
    fn size(&self) -> Size {
        self.size
    }

    fn centre(&self, state: Node) -> Option<Point> {
        Some(self.places[self.node(state)? as usize])
    }

    fn draw_ground(&self, canvas: &mut Canvas) {
        (0..self.places.len() as u32)
            .for_each(|node| self.draw_arcs(canvas, node, PaletteIndex::ROAD));
    }

    fn draw_state(&self, canvas: &mut Canvas, state: Node, colour: PaletteIndex) {
        if let Some(node) = self.node(state) {
            self.draw_arcs(canvas, node, colour);
        }
    }
}

/// The least and the greatest x, then the same of y.
pub(in crate::lab) fn bounds(points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0))
    })
}
