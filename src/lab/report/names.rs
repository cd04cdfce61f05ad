//! Short names for the rows of a comparison, and the grouping of rows.

use crate::lab::lists::{distinct, join, to_vec};
use crate::lab::{ConfigOption, Row};

/// Gathers rows with equal keys, keeping their order.
pub(super) fn groups<'a>(rows: &[&'a Row], key: &dyn Fn(&Row) -> String) -> Vec<Vec<&'a Row>> {
    let mut groups: Vec<(String, Vec<&Row>)> = Vec::new();
    for row in rows {
        let key = key(row);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(row),
            None => groups.push((key, vec![row])),
        }
    }
    to_vec(groups.into_iter().map(|group| group.1))
}

/// The value that an option had when the row ran.
pub(super) fn setting(row: &Row, option: &str) -> Option<String> {
    ConfigOption::named(option).ok()?.text(&row.configuration)
}

pub(super) fn labels(row: &Row) -> String {
    join(&row.labels, ", ")
}

/// Names rows by what sets them apart.
#[derive(Default)]
pub(super) struct RowNames {
    /// The options that were asked for with one value only.
    constant: Vec<(String, String)>,
}

impl RowNames {
    pub(super) fn new(rows: &[&Row]) -> Self {
        let configs = rows.iter().map(|row| &row.requested);
        let asked = to_vec(configs.map(|config| (config.engine, config.settings())));
        let all = distinct(asked.iter().flat_map(|(_, settings)| settings));
        let mut constant = Vec::new();
        for &setting in &all {
            let is_only_value = all
                .iter()
                .all(|other| other.0 != setting.0 || *other == setting);
            // An engine that ran both with and without a setting needs it in its name.
            let has_it = |engine| {
                asked
                    .iter()
                    .any(|it| it.0 == engine && it.1.contains(setting))
            };
            if is_only_value
                && asked
                    .iter()
                    .all(|it| it.1.contains(setting) || !has_it(it.0))
            {
                constant.push(setting.clone());
            }
        }
        Self { constant }
    }

    pub(super) fn of(&self, row: &Row) -> String {
        self.without(row, &[])
    }

    pub(super) fn without(&self, row: &Row, options: &[&str]) -> String {
        let mut settings = row.requested.settings();
        settings.retain(|set| !self.constant.contains(set) && !options.contains(&&*set.0));
        format!("{}{}", row.requested.engine, spelled(&settings))
    }

    /// A sentence with the settings that the names leave out.
    pub(super) fn shared(&self) -> Option<String> {
        let settings = spelled(&self.constant);
        (!settings.is_empty()).then(|| format!("Wherever an engine takes it:{settings}."))
    }
}

fn spelled(settings: &[(String, String)]) -> String {
    let spell = |(name, value): &(_, _)| format!(" {name}={value}");
    join(settings.iter().map(spell), "")
}
