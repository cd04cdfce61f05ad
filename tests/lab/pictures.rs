//! Pictures, decoded again.

use std::collections::HashSet;
use std::io::Cursor;

use starloom::lab::report::picture::{Colouring, Picture};
use starloom::lab::{Domain, InputSpec};
use starloom::space::{Cell, Direction, Geometry, Graph, Grid, Moves};
use starloom::{Engine, Options, Partition, Searcher};

type Rgb = [u8; 3];
const MARGIN: usize = 12;
const START: Rgb = [0, 170, 70];
const GOAL: Rgb = [225, 30, 40];
const PATH: Rgb = [20, 20, 24];
const WORKERS: [Rgb; 2] = [[0, 114, 178], [230, 159, 0]];

/// The map's pixels by row, from its corner.
fn draw(
    domain: &Domain,
    ends: [&str; 2],
    mut options: Options,
    colouring: Colouring,
    side: u32,
) -> Vec<Vec<Rgb>> {
    options.record_expansions = true;
    let [from, to] = ends.map(|name| domain.node(name).unwrap());
    let found = domain
        .solve(&mut Searcher::new(options).unwrap(), from, to)
        .unwrap();
    let png = Picture::of(domain, &found, colouring, side).unwrap().png();
    let mut decoder = png::Decoder::new(Cursor::new(png));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let line = reader.next_frame(&mut bytes).unwrap().line_size;
    let rows = bytes.chunks(line).skip(MARGIN);
    rows.map(|row| row.as_chunks().0[MARGIN..].to_vec())
        .collect()
}

/// 10 by 10 cells with a wall at 7,2.
fn grid() -> Domain {
    Domain::Grid(Grid::from_fn(10, 10, Moves::Four, |cell| cell != Cell::new(7, 2)).unwrap())
}

fn lightness(colour: Rgb) -> u32 {
    colour.into_iter().map(u32::from).sum()
}

#[test]
fn each_cell_has_its_owners_colour_and_the_path_lies_on_top() {
    let options = Options::new(Engine::Hda)
        .threads(2)
        .partition(Partition::Range);
    let pixels = draw(&grid(), ["1,0", "1,9"], options, Colouring::Worker, 400);
    let middle = |x: usize, y: usize| pixels[40 * y + 20][40 * x + 20];
    assert_eq!(
        [middle(1, 0), middle(1, 5), middle(1, 9)],
        [START, PATH, GOAL]
    );
    assert_eq!([pixels[42][42], pixels[322][42]], WORKERS);
    assert!(lightness(middle(7, 2)) < 300);
}

#[test]
fn later_is_lighter_and_what_was_not_expanded_stays_pale() {
    let pixels = draw(
        &grid(),
        ["0,0", "6,0"],
        Options::new(Engine::Dijkstra),
        Colouring::Time,
        400,
    );
    let [first, last, untouched] = [pixels[2][2], pixels[2][242], pixels[362][362]].map(lightness);
    assert!(
        first < last && last < untouched,
        "{first} {last} {untouched}"
    );
}

#[test]
fn a_large_grid_shrinks_to_the_side() {
    let domain = InputSpec::new("grid:width=3000,height=2")
        .load_as_given(1)
        .unwrap()
        .domain;
    let pixels = draw(
        &domain,
        ["0,0", "2999,0"],
        Options::new(Engine::Astar),
        Colouring::Time,
        1000,
    );
    assert_eq!((pixels[0].len(), pixels[0][999]), (1000 + MARGIN, GOAL));
}

#[test]
fn north_is_up_and_nodes_may_coincide() {
    let graph = |points: [[f64; 2]; 3]| {
        let graph = Graph::from_arcs(3, Direction::Undirected, [(0, 1, 9), (1, 2, 9)]).unwrap();
        Domain::Graph(
            graph
                .with_coordinates(Geometry::Plane, points.into())
                .unwrap(),
        )
    };
    let options = || Options::new(Engine::Astar);
    let corner = graph([[0.0, 0.0], [4.0, 0.0], [4.0, 2.0]]);
    let pixels = draw(&corner, ["0", "2"], options(), Colouring::Worker, 400);
    assert_eq!(
        [pixels[200][0], pixels[200][200], pixels[0][400]],
        [START, PATH, GOAL]
    );
    let pixels = draw(
        &graph([[1.0, 1.0]; 3]),
        ["0", "2"],
        options(),
        Colouring::Worker,
        400,
    );
    assert!(HashSet::<Rgb>::from_iter(pixels[0].clone()).contains(&GOAL));
}

#[test]
fn what_has_no_places_cannot_be_drawn() {
    let graph = Domain::Graph(Graph::from_arcs(1, Direction::Directed, []).unwrap());
    assert!(
        Picture::check(&graph)
            .unwrap_err()
            .to_string()
            .contains("no coordinates")
    );
    assert!(
        Picture::check(&Domain::Tiles)
            .unwrap_err()
            .to_string()
            .contains("puzzle")
    );
}
