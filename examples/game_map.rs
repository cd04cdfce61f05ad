//! A map whose cells change, the cells that a unit can reach in one turn, and a search that takes a
//! few steps in each frame.

use starloom::resumable::{Pause, ResumableSearch};
use starloom::space::{Cell, Grid, Moves};
use starloom::{Distance, Searcher};

/// `.` is a road, `"` a marsh, `#` a wall and `+` a gate.
const MAP: [&str; 5] = [
    r#"......#......."#,
    r#".""...+...##.."#,
    r#".""...#...#..."#,
    r#"......#..""..."#,
    r#"...."""""""..."#,
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let terrain = |cell: Cell| match MAP[cell.y as usize].as_bytes()[cell.x as usize] {
        b'#' => None,
        b'"' => Some(4),
        _ => Some(1),
    };
    let mut grid = Grid::from_costs(14, 5, Moves::Four, terrain)?;
    let (camp, gate, tower) = (Cell::new(0, 0), Cell::new(6, 1), Cell::new(13, 2));

    // A searcher keeps its memory between queries, and a cell changes in constant time.
    let mut searcher = Searcher::default();
    for (state, gate_cost) in [("open", Some(1)), ("shut", None)] {
        grid.set_cost(gate, gate_cost)?;
        let cost = searcher.solve_grid(&grid, camp, tower)?.cost;
        println!(
            "With the gate {state}, the tower costs {}.",
            cost.ok_or("no way")?
        );
    }

    let whole = |(cell, cost): (Cell, Distance)| (cell, cost.as_f64());
    let moves = |&cell: &Cell| grid.neighbours(cell).into_iter().map(whole);
    let mut range = ResumableSearch::new([camp]);
    range.set_ceiling(5.0);
    range.settle_all(moves)?;
    println!(
        "Five points of movement reach {} cells.",
        range.settled().count()
    );

    let to_tower = |cell: &Cell| f64::from(cell.x.abs_diff(tower.x) + cell.y.abs_diff(tower.y));
    let mut route = ResumableSearch::new([camp]);
    while route.run(12, moves, to_tower, |&cell| cell == tower)? == Pause::OutOfSteps {
        // The unit can set off before the search has ended.
        let best = route.path_to_closest().ok_or("no start")?;
        println!(
            "This frame, head for {}.",
            best.states[best.states.len() - 1]
        );
    }
    println!("The route costs {}.", route.path().ok_or("no way")?.cost);
    Ok(())
}
