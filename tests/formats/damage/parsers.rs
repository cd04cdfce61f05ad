//! How arbitrary bytes reach each parser. The fuzzer in `fuzz/` uses this file too.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use starloom::formats::{self, FileError, Format, Input, ReadOptions, Warning};
use starloom::space::{Graph, Grid, Moves};

const MAP: &str = "type octile\nheight 2\nwidth 3\nmap\n..@\nG.S\n";
const NUMBERED: &str = "1 2 5\n2 3 1000\n3 1 0\n";
const NAMED: &str = "from,to\nA,B\nB,C\n";
const COLUMNS: [&str; 5] = ["1,2", "2,3,1", "u,v,length", "source,target", "weight"];
const EXTENSIONS: [&str; 6] = ["txt", "txt", "txt", "csv", "gr", "bin"];

pub struct Parser {
    /// Also the name of its folder in `seeds/`.
    pub name: &'static str,
    role: Role,
}

/// What the bytes are given as.
enum Role {
    /// An input in one of these formats, which share a parser.
    Input(&'static [Format]),
    /// An input whose format is detected.
    Unknown,
    /// Queries or coordinates for a valid input.
    Companion,
}

const fn input(name: &'static str, formats: &'static [Format]) -> Parser {
    let role = Role::Input(formats);
    Parser { name, role }
}

pub const PARSERS: [Parser; 14] = {
    use Format::*;
    [
        input("tables", &[EdgeList, EdgeList, EdgeList, CountedEdgeList]),
        input("arc-rows", &[Dimacs, MatrixMarket, Licata, Ippolito]),
        input("metis", &[Metis]),
        input("binary", &[IppolitoBinary]),
        input("graphml", &[GraphMl]),
        input("gml", &[Gml]),
        input("pajek", &[Pajek]),
        input("text-grids", &[Map, Fazio, Maze, CostGrid]),
        input("netpbm", &[Pgm]),
        input("png", &[Png]),
        input("scenarios", &[Scenario]),
        input("boards", &[Boards]),
        Parser {
            name: "queries",
            role: Role::Companion,
        },
        Parser {
            name: "detection",
            role: Role::Unknown,
        },
    ]
};

/// Draws choices from a hash of the bytes, so that a seed or a finding is an ordinary file.
struct Choices(u64);

impl Choices {
    fn of(bytes: &[u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        Self(hasher.finish())
    }

    fn among<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        let index = self.0 % items.len() as u64;
        self.0 /= items.len() as u64;
        &items[index as usize]
    }

    fn is_rare(&mut self) -> bool {
        *self.among(&[true, false, false, false, false, false])
    }
}

/// A folder with the valid inputs that scenarios, queries and coordinates refer to.
pub struct Fixture {
    folder: PathBuf,
    grid: Grid,
    graphs: [(PathBuf, Graph); 2],
}

impl Fixture {
    pub fn new(folder: &Path) -> Self {
        let load = |name: &str, text: &str| {
            let path = folder.join(name);
            std::fs::write(&path, text).unwrap();
            let loaded = formats::read(&path, &ReadOptions::default()).unwrap();
            (path, loaded.input)
        };
        let graph = |name, text| match load(name, text) {
            (path, Input::Graph(graph)) => (path, graph),
            _ => unreachable!(),
        };
        load("other.map", MAP);
        let (_, Input::Grid { grid, .. }) = load("tiny.map", MAP) else {
            unreachable!()
        };
        Self {
            folder: folder.to_owned(),
            grid,
            graphs: [graph("numbered.el", NUMBERED), graph("named.csv", NAMED)],
        }
    }

    /// Whether the bytes are read. It panics if a message holds a control character.
    pub fn read(&self, parser: &Parser, bytes: &[u8]) -> bool {
        if may_name_outside_map(bytes) {
            return false;
        }
        let choices = &mut Choices::of(bytes);
        let path = self.folder.join("input");
        let path = path.with_extension(choices.among(&EXTENSIONS));
        std::fs::write(&path, bytes).unwrap();
        let result = match parser.role {
            Role::Input(formats) => read_input(&path, Some(*choices.among(formats)), choices),
            Role::Unknown => read_input(&path, None, choices),
            Role::Companion => self.read_companion(&path, choices),
        };
        let causes = match &result {
            Ok(warnings) => warnings.iter().map(Warning::cause).collect(),
            Err(error) => vec![error.cause()],
        };
        for cause in causes {
            assert!(!cause.contains(char::is_control), "{cause:?} for {bytes:?}");
        }
        result.is_ok()
    }

    fn read_companion(&self, path: &Path, choices: &mut Choices) -> Outcome {
        let (graph_path, graph) = choices.among(&self.graphs);
        if *choices.among(&[true, false, false]) {
            let mut options = one_thread();
            options.coords = Some(path.to_owned());
            Ok(formats::read(graph_path, &options)?.warnings)
        } else if *choices.among(&[true, false]) {
            let answers = choices.is_rare().then_some(path);
            Ok(formats::read_graph_queries(path, graph, answers)?.warnings)
        } else {
            let map = self.folder.join("tiny.map");
            Ok(formats::read_grid_queries(path, &self.grid, Some(&map))?.warnings)
        }
    }
}

type Outcome = Result<Vec<Warning>, FileError>;

fn one_thread() -> ReadOptions {
    // The default asks the system for its number of cores, which takes longer than most inputs.
    static OPTIONS: std::sync::LazyLock<ReadOptions> = std::sync::LazyLock::new(Default::default);
    let mut options = OPTIONS.clone();
    options.threads = 1;
    options
}

fn read_input(path: &Path, format: Option<Format>, choices: &mut Choices) -> Outcome {
    let mut options = one_thread();
    options.format = format;
    options.undirected = choices.is_rare();
    options.ignore_weights = choices.is_rare();
    options.reversed = choices.is_rare();
    options.moves = choices.is_rare().then_some(Moves::Four);
    let columns = choices.among(&COLUMNS).parse().ok();
    options.columns = columns.filter(|_| choices.is_rare());
    Ok(formats::read(path, &options)?.warnings)
}

/// Whether the bytes could be a scenario whose map lies outside the fixture's folder.
fn may_name_outside_map(bytes: &[u8]) -> bool {
    let holds = |word: &[u8]| (bytes.windows(word.len())).any(|it| it.eq_ignore_ascii_case(word));
    let leaves = |three: &[u8]| {
        (three[0].is_ascii_whitespace() || three[0] == b'.')
            && b"/\\".contains(&three[1])
            && three[2] != b'>'
    };
    bytes.windows(3).any(leaves) && (holds(b"version") || holds(b".map"))
}
