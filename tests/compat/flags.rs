//! Every released flag is still offered, with all its choices.

use std::collections::HashMap;

use crate::sandbox::Sandbox;

/// Marks a flag that takes a value.
const TAKES_VALUE: &str = "=";

#[test]
fn every_flag_and_choice_is_still_offered() {
    let sandbox = Sandbox::new();
    let mut commands = HashMap::new();
    let mut lost = Vec::new();
    let lines = include_str!("fixtures/flags.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let words = Vec::from_iter(line.split(' '));
        let (command, flag, released) = (words[0], words[1], &words[2..]);
        let flags = commands.entry(command).or_insert_with(|| {
            let subcommand = command.trim_start_matches("starloom");
            flags_in(&sandbox.run(&format!("{subcommand} -h")).stdout)
        });
        let Some(today) = flags.get(flag) else {
            lost.push(format!("{command} {flag}"));
            continue;
        };
        if released.is_empty() && !today.is_empty() {
            lost.push(format!("{command} {flag} without a value"));
        }
        let is_offered = |word: &str| {
            today.iter().any(|offered| offered == word)
                || (word == "os-queue" && !cfg!(target_os = "linux"))
        };
        let missing = released.iter().filter(|word| !is_offered(word));
        lost.extend(missing.map(|word| format!("{command} {flag} {word}")));
    }
    assert!(lost.is_empty(), "no longer offered: {lost:#?}");
}

/// Maps each flag, alias and argument of a short help text to the words that would follow it in
/// `flags.txt`.
fn flags_in(help: &str) -> HashMap<String, Vec<String>> {
    let mut flags = HashMap::new();
    let lines = help.lines().map(str::trim);
    for entry in lines.filter(|line| line.starts_with(['-', '<', '['])) {
        let (usage, about) = entry.split_once("  ").unwrap_or((entry, ""));
        let (mut names, values): (Vec<_>, Vec<_>) =
            (usage.split([',', ' '])).partition(|word| word.starts_with('-'));
        let mut words = Vec::new();
        if let Some(value) = values.iter().find(|word| word.starts_with(['<', '['])) {
            words.push(TAKES_VALUE.to_owned());
            if names.is_empty() {
                names.push(value.trim_matches(['<', '>', '[', ']']));
            }
        }
        words.extend(listed(about, "[possible values: ").map(str::to_owned));
        names.extend(listed(about, "[alias: ").chain(listed(about, "[aliases: ")));
        flags.extend(names.iter().map(|&name| (name.to_owned(), words.clone())));
    }
    flags
}

/// The items between `opening` and the next `]`.
fn listed<'a>(text: &'a str, opening: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let rest = text.split_once(opening).map(|(_, rest)| rest);
    let list = rest.and_then(|rest| rest.split(']').next());
    list.into_iter().flat_map(|list| list.split(", "))
}
