//! The texts whose hashes are the keys of a progress file.
//!
//! A key must differ if anything differs that a measurement depends on. Stored files hold these
//! hashes, so the texts are spelled out here, and renaming a type does not change them. A new field
//! is added to a text only where it is set.

use std::fs;

use crate::lab::lists::to_vec;
use crate::lab::units::Seconds;
use crate::lab::{Config, InputSpec, OPTIONS, Runner};

/// The options that a key names even where they are not set.
const ALWAYS_NAMED: &str = "threads comm termination incumbent partition open batch_size heuristic \
    heuristic_cost heuristic_effort weight window dealing seed_size stop priority queues \
    give_threshold take_threshold grain";

pub(super) fn config(config: &Config) -> String {
    let mut text = format!("Config {{ engine: {:?}", config.engine);
    for option in OPTIONS {
        let (name, slot) = (option.field, (option.slot)(config));
        if name == "heuristic_cost" {
            text += &format!(", {name}: {:?}", config.heuristic_cost.map(Seconds));
        } else if slot.is_set() || ALWAYS_NAMED.split(' ').any(|known| known == name) {
            text += &format!(", {name}: {slot:?}");
        }
    }
    text + " }"
}

pub(super) fn runner(runner: &Runner) -> String {
    let (repetitions, warm_up, limits) = (runner.repetitions, runner.warm_up, runner.limits);
    let (seed, profile) = (runner.seed, runner.profile);
    format!(
        "Runner {{ repetitions: {repetitions}, warm_up: {warm_up}, limits: {limits:?}, \
         seed: {seed}, profile: {profile}, cancel: Cancel(false) }}"
    )
}

pub(super) fn input(spec: &InputSpec) -> String {
    let InputSpec {
        input,
        format,
        coords,
        undirected,
        random_weights,
        from,
        to,
        queries,
        random,
        last,
        reversed,
        columns,
        moves,
        purpose: _,
    } = spec;
    // The keys of stored progress files have neither of these.
    let more = match (columns, moves) {
        (None, None) => String::new(),
        given => format!(" {given:?}"),
    };
    format!(
        "Recipe {{ input: {input:?}, format: {format:?}, coords: {coords:?}, \
         undirected: {undirected}, random_weights: {random_weights:?}, from: {from:?}, to: {to:?}, \
         queries: {queries:?}, random: {random:?}, last: {last:?}, reversed: {reversed} }}{more}"
    )
}

/// The size of each file of an input, and when it was last changed.
pub(super) fn files(spec: &InputSpec) -> String {
    let paths = [&spec.input].into_iter().chain(&spec.coords);
    let paths = paths.chain(&spec.queries);
    let files = paths.into_iter().filter_map(|path| fs::metadata(path).ok());
    format!(
        "{:?}",
        to_vec(files.map(|file| (file.len(), file.modified().ok())))
    )
}
