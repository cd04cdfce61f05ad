//! Mazes, grids of costs, images and lists of boards.

use starloom::formats::read_grid_queries;
use starloom::space::{Grid, Moves};

use crate::*;

fn grid_of(loaded: &Loaded) -> &Grid {
    match &loaded.input {
        Input::Grid { grid, .. } => grid,
        other => panic!("{other:?} is no grid"),
    }
}

/// The rows, with `/` between them.
fn drawn(loaded: &Loaded) -> String {
    let grid = grid_of(loaded);
    let letter = |x, y| {
        if grid.is_open(Cell::new(x, y)) {
            '.'
        } else {
            '#'
        }
    };
    let row = |y| (0..grid.width()).map(|x| letter(x, y)).collect::<String>();
    Vec::from_iter((0..grid.height()).map(row)).join("/")
}

#[test]
fn mazes_mark_their_ends() {
    for text in [
        "##.#\nS..#\n#.E#\n",
        "## #\nA  #\n# B#\n",
        "# # . #\nS . . #\n# . G #\n",
    ] {
        let loaded = load("a.txt", text).unwrap();
        assert_eq!(drawn(&loaded), "##.#/...#/#..#", "{text}");
        assert_eq!(grid_of(&loaded).moves(), Moves::Four);
        let ends = Some((Cell::new(0, 1), Cell::new(2, 2)));
        assert!(matches!(loaded.input, Input::Grid { endpoints, .. } if endpoints == ends));
    }
    assert_fails(
        load("a.txt", "####\n#.x#\n####\n"),
        Some(2),
        "column 2 holds `x`",
    );
    assert_fails(load("a.txt", "####\n#..\n"), Some(2), "has 3 cells");
    let diagonal = load_with("a.txt", "..\n..\n", |options| {
        options.moves = Some(Moves::Eight)
    });
    assert_eq!(
        grid_of(&diagonal.unwrap())
            .neighbours(Cell::new(0, 0))
            .len(),
        3
    );
    assert_eq!(drawn(&load("a", MAP.replace('G', "E")).unwrap()), "..#/...");
}

#[test]
fn a_cell_costs_its_number_to_enter() {
    let as_costs = |text| load_with("a", text, |options| options.format = Some(Format::CostGrid));
    for loaded in [
        load("a", "17#\n934\n"),
        as_costs("1, 7, inf\n9, 3, 4\n"),
        as_costs("1 7.0 #\n9 3 4\n"),
    ] {
        let loaded = loaded.unwrap();
        let costs = grid_of(&loaded).neighbours(Cell::new(0, 0)).into_iter();
        assert_eq!(
            Vec::from_iter(costs.map(|(_, cost)| cost.as_f64())),
            [7.0, 9.0]
        );
        assert_eq!(drawn(&loaded), "..#/...");
    }
    assert_fails(as_costs("11\n10\n"), Some(2), "column 1 holds `0`");
    assert_fails(as_costs("1 2\n3\n"), Some(2), "has 1 cells");
}

#[test]
fn light_pixels_are_open_and_grey_ones_are_counted() {
    let ros = load("a", b"P5\n# a map\n3 2\n255\n\xfe\xcd\x00\xce\x0a\xff").unwrap();
    assert_eq!(drawn(&ros), ".##/.#.");
    assert_warns(&ros.warnings, "taken as walls: 1");
    for bytes in [
        &b"P2 3 2 9\n9 0 0\n9 0 9\n"[..],
        b"P1\n3 2\n011010",
        b"P4\n3 2\n\x60\x40",
        b"P5\n3 2\n65535\n\xff\0\0\xff\0\0\xff\xff\0\0\xf0\0",
    ] {
        assert_eq!(drawn(&load("a", bytes).unwrap()), ".##/.#.");
    }
    assert_refused(load("a", b"P5\n2 1\n255\n\xff\xff\xff"), "more pixels");
    assert_refused(load("a", b"P5\n2 1\n255\n\x01\0"), "the lightest is 1");
    assert_refused(load("a", b"P5\n20000 20000\n255\n\xff"), "cut short");
    assert_refused(
        load("a", b"P5\n99999 99999\n255\n\xff"),
        "1 to 536870912 cells",
    );
}

#[cfg(feature = "png")]
#[test]
fn png_images_are_grids() {
    let image = |side: u32, pixels: &[u8]| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, side, side);
        encoder.set_color(png::ColorType::Rgba);
        let mut writer = encoder.write_header().unwrap();
        if !pixels.is_empty() {
            writer.write_image_data(pixels).unwrap();
        }
        drop(writer);
        bytes
    };
    let [white, black, clear, red] = [[255; 4], [0, 0, 0, 255], [0; 4], [255, 0, 0, 255]];
    let small = image(2, &[white, black, clear, red].concat());
    assert_eq!(drawn(&load("a", &small).unwrap()), ".#/.#");
    assert_refused(load("a", &small[..45]), "damaged");
    assert_refused(load("a", image(20_000, &[])), "cannot hold");
    assert_refused(load("a", image(100_000, &[])), "1 to 536870912 cells");
}

#[test]
fn queries_on_a_grid_may_be_a_table() {
    let (folder, loaded) = (Folder::new(), load("a.map", MAP).unwrap());
    for (text, length) in [
        ("0,1,2,1\n", None),
        ("x1,y1,x2,y2,distance\n0,1,2,1,2\n", Some(2.0)),
        (
            "goal_row;goal_col;start_row;start_col;agents\n1;2;1;0;7\n",
            None,
        ),
        ("from,to\n\"0,1\",\"(2, 1)\"\n", None),
    ] {
        let row = read_grid_queries(folder.save("q.csv", text), grid_of(&loaded), None)
            .unwrap()
            .rows[0];
        assert_eq!(
            (row.from, row.to),
            (Cell::new(0, 1), Cell::new(2, 1)),
            "{text}"
        );
        assert_eq!(row.answer.and_then(|answer| answer.length), length);
    }
}

#[test]
fn boards_may_be_numbered_and_have_lengths() {
    for (text, length) in [
        ("1 0 2 3 4 5 6 7 8\n", None),
        ("8  1 0 2 3 4 5 6 7 8\n", None),
        ("1,0,2,3,4,5,6,7,8,1\n3,1,2,0,4,5,6,7,8,1\n", Some(1.0)),
        (
            "id\ttiles\tmanhattan\toptimal\n1\t1 0 2 3 4 5 6 7 8\t9\t1\n",
            Some(1.0),
        ),
    ] {
        let Input::Boards(rows) = load("a.txt", text).unwrap().input else {
            panic!("{text} holds no boards");
        };
        assert_eq!(rows[0].from.tiles(), [1, 0, 2, 3, 4, 5, 6, 7, 8], "{text}");
        assert_eq!(rows[0].answer.and_then(|answer| answer.length), length);
    }
    let repeated = load_with("a", "1 1 2 3 4 5 6 7 8\n", |options| {
        options.format = Some(Format::Boards)
    });
    assert_fails(repeated, Some(1), "tile 1 occurs twice");
}
