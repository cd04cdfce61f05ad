//! Walkers cross a bridge by night. It bears two at a time, who need the only lamp, and who go at the
//! slower one's pace.

use starloom::{ResumableSearch, SearchError, find_path};

const MINUTES: [u32; 6] = [1, 3, 4, 8, 11, 15];
/// A state has a bit for each walker who is across, and above those one for the lamp.
const LAMP: u8 = 1 << MINUTES.len();
const ALL_ACROSS: u8 = 2 * LAMP - 1;

/// Each crossing's next state, its minutes, and the walkers' own minutes.
fn crossings(&state: &u8) -> Vec<(u8, u32, [u32; 2])> {
    let has_lamp = |walker: &usize| (state >> walker & 1 == 1) == (state & LAMP != 0);
    let mut found = Vec::new();
    for slower in (0..MINUTES.len()).filter(has_lamp) {
        for faster in (0..=slower).filter(has_lamp) {
            let next = state ^ (LAMP | 1 << slower | 1 << faster);
            found.push((next, MINUTES[slower], [MINUTES[faster], MINUTES[slower]]));
        }
    }
    found
}

/// The slowest of those who wait has yet to cross.
fn at_least(&state: &u8) -> u32 {
    let waiting = (0..MINUTES.len()).filter(|walker| state >> walker & 1 == 0);
    waiting.map(|walker| MINUTES[walker]).max().unwrap_or(0)
}

fn main() -> Result<(), SearchError> {
    let is_goal = |&state: &u8| state == ALL_ACROSS;
    let moves = |state: &u8| {
        crossings(state)
            .into_iter()
            .map(|(next, minutes, _)| (next, minutes))
    };
    if let Some(minutes) = find_path(0, moves, at_least, is_goal)?.cost {
        println!("All can be across in {minutes} minutes.");
    }

    // A resumable search also gives back the moves, and can keep every cheapest solution.
    let mut search = ResumableSearch::for_all_paths([0]);
    search.run(usize::MAX, crossings, at_least, is_goal)?;
    println!(
        "There are {} such ways. One of them is:",
        search.all_paths().count()
    );
    for [faster, slower] in search.path().map_or(Vec::new(), |path| path.arcs) {
        match faster == slower {
            true => println!("  {faster} alone"),
            false => println!("  {faster} with {slower}"),
        }
    }
    Ok(())
}
