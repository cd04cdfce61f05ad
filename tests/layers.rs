//! Imports between the top-level modules run one way.
//!
//! The test reads the source as text, so it sees the code of every feature and `cfg` at once.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. A module may import only from earlier layers.
const LAYERS: &[&[&str]] = &[
    &["cost", "mix", "named", "sync"],
    &["memory", "rounds"],
    &["comm", "incumbent", "partition", "store", "termination"],
    &["runtime"],
    &["space"],
    &["formats", "search", "traverse"],
    &["contract"],
    &["internals", "lab"],
    &["bin"],
];

/// Imports that the layers would allow, but that would make data depend on how it is searched.
const FORBIDDEN: &[(&str, &[&str])] = &[
    (
        "space",
        &[
            "comm",
            "incumbent",
            "partition",
            "runtime",
            "store",
            "termination",
        ],
    ),
    (
        "formats",
        &[
            "comm",
            "incumbent",
            "partition",
            "runtime",
            "store",
            "termination",
        ],
    ),
];

fn layer(module: &str) -> usize {
    let found = LAYERS.iter().position(|layer| layer.contains(&module));
    found.unwrap_or_else(|| panic!("the module `{module}` has no layer"))
}

/// The names and punctuation of some source, without its line comments.
fn tokens(source: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut tokens = Vec::new();
    for line in source
        .lines()
        .filter(|it| !it.trim_start().starts_with("//"))
    {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.extend((token != ":").then_some(token));
            rest = after.trim_start();
        }
    }
    tokens
}

/// The first name of each path in `name::…` or `{a::b, c}`.
fn first_names<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let (mut names, mut depth) = (Vec::new(), 0);
    for (place, &token) in tokens.iter().enumerate() {
        match token {
            "{" => depth += 1,
            "}" => depth -= 1,
            _ if depth == 0 => names.push(token),
            _ if depth == 1 && ["{", ","].contains(&tokens[place - 1]) => names.push(token),
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    names
}

/// The names that a file takes from the crate's root, by `crate::` or by `depth` times `super::`.
fn root_names(source: &str, depth: usize) -> Vec<&str> {
    let (tokens, mut names) = (tokens(source), Vec::new());
    for place in 0..tokens.len() {
        let supers = tokens[place..].iter().take_while(|&&it| it == "super");
        let skipped = match (tokens[place], supers.count()) {
            ("crate", _) => 1,
            (_, supers) if supers == depth => supers,
            _ => continue,
        };
        names.extend(first_names(&tokens[place + skipped..]));
    }
    names
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let expand = |path: PathBuf| {
        if path.is_dir() {
            files(&path)
        } else {
            vec![path]
        }
    };
    entries.flat_map(expand).collect()
}

#[test]
fn imports_run_one_way() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(src.join("lib.rs")).unwrap();
    // Each name at the root, with the module that it is or comes from.
    let mut homes = BTreeMap::from_iter(LAYERS.concat().into_iter().map(|it| (it, it)));
    for statement in tokens(&root).split(|&token| token == ";") {
        if let ["pub", "use", module, path @ ..] = statement {
            let items = path.iter().filter(|it| it.starts_with(char::is_alphabetic));
            items.for_each(|item| _ = homes.entry(item).or_insert(module));
        }
    }

    let (mut imports, mut faults) = (0, Vec::new());
    for file in files(&src) {
        let path = file.strip_prefix(&src).unwrap();
        if path.extension().is_none_or(|it| it != "rs") || path == "lib.rs" {
            continue;
        }
        let path = path.with_extension("");
        let modules = Vec::from_iter(
            path.iter()
                .flat_map(|it| it.to_str())
                .filter(|&it| it != "mod"),
        );
        let (from, source) = (modules[0], fs::read_to_string(&file).unwrap());
        // The binary is a crate of its own, on top of the library.
        if layer(from) == layer("bin") {
            continue;
        }
        for name in root_names(&source, modules.len()) {
            let Some(&to) = homes.get(name).filter(|&&to| to != from) else {
                continue;
            };
            imports += 1;
            let is_forbidden = FORBIDDEN
                .iter()
                .any(|it| it.0 == from && it.1.contains(&to));
            if layer(to) >= layer(from) || is_forbidden {
                faults.push(format!("{} imports `{name}` from `{to}`", file.display()));
            }
        }
    }
    assert!(imports > 100, "only {imports} imports were found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_form_of_import_is_seen() {
    let source = "use crate::{lab::{a, b}, Engine};\n// crate::sync\n\
        #[cfg(any())] fn f() { super::super::search::g(); super::h(); $crate::mix::i() }";
    assert_eq!(root_names(source, 2), ["lab", "Engine", "search", "mix"]);
}
