//! Unfolds a declared experiment into its table, and finds its faults.

use toml::{Table, Value};

use super::declaration::{self as declared, Name};
use super::experiment::{Claim, Divisor, Experiment, Reference, Series, Trial};
use super::metric::Metric;
use crate::lab::lists::{sort_by_key, to_vec};
use crate::lab::units::plain_text;
use crate::lab::{Algorithm, Config};

const INPUT: &str = "input";

impl Experiment {
    pub(super) fn new(
        from: &declared::Experiment,
        plan: &declared::PlanFile,
    ) -> Result<Self, String> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
        if from.id.is_empty() || !from.id.chars().all(is_plain) {
            return Err("an id is made of letters, digits and hyphens".to_owned());
        }
        let mut experiment = Self {
            id: from.id.clone(),
            title: from.title.clone().unwrap_or_else(|| from.id.clone()),
            about: from.about.clone(),
            is_matrix: from.matrix.is_some(),
            headings: Vec::new(),
            notes: to_vec(from.notes.clone()),
            series: Vec::new(),
            claims: Vec::new(),
            pictures: Vec::new(),
            skipped: Vec::new(),
        };
        match &from.matrix {
            Some(matrix) => experiment.cross(from, matrix, plan)?,
            None => experiment.tabulate(from, plan)?,
        }
        for claim in &from.claim {
            let in_claim = |cause| format!("claim `{}`: {cause}", claim.says);
            experiment
                .claims
                .push(experiment.claim(claim).map_err(in_claim)?);
        }
        for picture in &from.pictures {
            let trial = experiment.trial(experiment.reference(&picture.of, 0)?.at(0));
            let search = trial.filter(|trial| trial.config.engine.is_search());
            let search = search.ok_or(format!("`{}` is no search to be drawn", picture.of))?;
            (experiment.pictures).push((search.clone(), picture.colour, picture.caption.clone()));
        }
        Ok(experiment)
    }

    /// A row for each configuration of a matrix, and for the baseline.
    fn cross(
        &mut self,
        from: &declared::Experiment,
        matrix: &Table,
        plan: &declared::PlanFile,
    ) -> Result<(), String> {
        let has_table = from.vary.len() + from.series.len() + from.notes.len() > 0;
        if has_table || from.show.is_some() {
            return Err("a `matrix` takes no `vary`, `series`, `show` or `notes`".to_owned());
        }
        let mut lists = from.set.clone();
        lists.extend(matrix.clone());
        let input = input(lists.remove(INPUT).as_ref(), plan)?;
        let matrix = declared::matrix(&lists)?;
        let mut configs = matrix.configs().map_err(|error| error.to_string())?;
        let first = configs.first().ok_or("the matrix names no `engine`")?;
        let baseline = first.engine.baseline();
        if configs
            .iter()
            .all(|config| config.engine != baseline.engine)
        {
            configs.insert(0, baseline);
        }
        let names = to_vec(configs.iter().map(Config::to_string));
        self.headings.push(("configuration".to_owned(), names));
        let trial = |config| {
            Some(Trial {
                input: input.clone(),
                config,
                reversed: false,
            })
        };
        self.series.push(Series {
            name: "matrix".to_owned(),
            show: vec![Metric::Seconds, Metric::Expanded, Metric::Cost],
            against: None,
            published: Vec::new(),
            trials: to_vec(configs.into_iter().map(trial)),
        });
        Ok(())
    }

    fn tabulate(
        &mut self,
        from: &declared::Experiment,
        plan: &declared::PlanFile,
    ) -> Result<(), String> {
        for (key, values) in &from.vary {
            self.headings
                .push((key.clone(), to_vec(values.iter().map(plain_text))));
        }
        sort_by_key(&mut self.headings, |(key, _)| key != INPUT);
        if self.headings.is_empty() {
            self.headings
                .push((INPUT.to_owned(), vec![input(from.set.get(INPUT), plan)?]));
        }
        for (key, values) in self.headings.iter().chain(&self.notes) {
            self.check_length(key, values.len())?;
        }
        let mut againsts = Vec::new();
        let mut untaken = to_vec(from.set.keys().chain(from.vary.keys()).cloned());
        for table in &from.series {
            let series = declared::Series::new(with_template(table, plan)?)?;
            if self
                .series
                .iter()
                .any(|earlier| earlier.name == series.name)
            {
                return Err(format!("two series are named `{}`", series.name));
            }
            let unfolded = self.unfold(&series, from, plan, &mut untaken);
            self.series
                .push(unfolded.map_err(|cause| format!("series `{}`: {cause}", series.name))?);
            againsts.push(series.against);
        }
        for (index, against) in againsts.into_iter().enumerate() {
            self.series[index].against = against
                .map(|name| self.reference(&name, index))
                .transpose()?;
        }
        match untaken.first() {
            _ if self.series.is_empty() => Err("it needs `series` or a `matrix`".to_owned()),
            Some(key) => Err(format!("no series takes `{key}`")),
            None => Ok(()),
        }
    }

    fn check_length(&self, key: &str, length: usize) -> Result<(), String> {
        match self.row_names().len() {
            0 => Err(format!("`{key}` has no values")),
            rows if rows == length => Ok(()),
            rows => Err(format!("`{key}` has {length} values for {rows} rows")),
        }
    }

    /// Removes from `untaken` each of the experiment's options that the series takes.
    fn unfold(
        &self,
        series: &declared::Series,
        from: &declared::Experiment,
        plan: &declared::PlanFile,
        untaken: &mut Vec<String>,
    ) -> Result<Series, String> {
        let mut trials = vec![None; self.row_names().len()];
        for row in self.rows(series.rows.as_deref())? {
            let mut offered = from.set.clone();
            for (key, values) in &from.vary {
                offered.insert(key.clone(), values[row].clone());
            }
            let mut settings = add_taken(series.settings.clone(), offered, untaken)?;
            let input = input(settings.remove(INPUT).as_ref(), plan)?;
            let config = declared::config(&settings)?;
            config.check().map_err(|error| error.to_string())?;
            if series.reversed && config.engine != Algorithm::Read {
                return Err("`reversed` is for the engine `read`".to_owned());
            }
            trials[row] = Some(Trial {
                input,
                config,
                reversed: series.reversed,
            });
        }
        let default = [Metric::Seconds, Metric::SpeedUp, Metric::Expanded];
        let mut show =
            (series.show.as_ref().or(from.show.as_ref())).map_or(default.into(), Vec::clone);
        show.retain(|&metric| metric != Metric::SpeedUp || series.against.is_some());
        let mut published = Vec::new();
        for (name, figures) in &series.published {
            let metric = name.parse::<Metric>().map_err(|error| error.to_string())?;
            self.check_length(&format!("published.{name}"), figures.len())?;
            if figures
                .iter()
                .any(|figure| *figure <= 0.0 || figure.is_infinite())
            {
                return Err(format!(
                    "`published.{name}` takes positive numbers, and `nan` for a gap"
                ));
            }
            show.extend((!show.contains(&metric)).then_some(metric));
            published.push((metric, figures.clone()));
        }
        Ok(Series {
            name: series.name.clone(),
            show,
            against: None,
            published,
            trials,
        })
    }

    fn rows(&self, names: Option<&[Name]>) -> Result<Vec<usize>, String> {
        match names {
            Some([]) => Err("`rows` is empty".to_owned()),
            Some(names) => names
                .iter()
                .map(|name| find("row", self.row_names(), &name.0))
                .collect(),
            None => Ok(to_vec(0..self.row_names().len())),
        }
    }

    /// `@ROW` alone is in the series `own`.
    fn reference(&self, text: &str, own: usize) -> Result<Reference, String> {
        let names = to_vec(self.series.iter().map(|series| series.name.clone()));
        let (series, row) = match text.rsplit_once('@') {
            Some((series, row)) if !names.iter().any(|name| name == text) => (series, Some(row)),
            _ => (text, None),
        };
        let series = match series {
            "" => own,
            name => find("series", &names, name)?,
        };
        let row = row.map(|row| find("row", self.row_names(), row));
        let row = row.transpose()?;
        Ok(Reference { series, row })
    }

    fn claim(&self, claim: &declared::Claim) -> Result<Claim, String> {
        let metric = claim.metric.unwrap_or(Metric::Seconds);
        let of = self.reference(&claim.of, 0)?;
        let to = match claim.to.as_deref() {
            None => Divisor::None,
            Some("published") => Divisor::Published,
            Some(other) => Divisor::Measured(self.reference(other, of.series)?),
        };
        let range = claim.at_least.unwrap_or(0.0)..=claim.at_most.unwrap_or(f64::INFINITY);
        if claim.at_least.or(claim.at_most).is_none() || range.is_empty() {
            return Err("it needs `at-least`, `at-most`, or both in that order of size".to_owned());
        }
        let mut references = vec![of];
        if let Divisor::Measured(other) = to {
            references.push(other);
        }
        let mut rows = self.rows(claim.rows.as_deref())?;
        if references.iter().all(|reference| reference.row.is_some()) {
            rows = to_vec(of.row);
        }
        for place in rows
            .iter()
            .flat_map(|&row| references.iter().map(move |r| r.at(row)))
        {
            let (series, row) = (&self.series[place.series], &self.row_names()[place.row]);
            let lack = match to {
                _ if self.trial(place).is_none() => "is not run",
                _ if metric == Metric::SpeedUp && series.against.is_none() => "has no `against`",
                Divisor::Published if self.published(metric, place).is_none() => {
                    "has no published figure"
                }
                _ => continue,
            };
            return Err(format!("`{}@{row}` {lack}", series.name));
        }
        Ok(Claim {
            says: claim.says.clone(),
            metric,
            of,
            to,
            range,
            rows,
            extent: claim.extent,
        })
    }
}

fn find(kind: &str, names: &[String], name: &str) -> Result<usize, String> {
    let mut places = (0..names.len()).filter(|&index| names[index] == name);
    match (places.next(), places.next()) {
        (Some(only), None) => Ok(only),
        (Some(_), Some(_)) => Err(format!("more than one {kind} is named `{name}`")),
        _ => Err(format!(
            "there is no {kind} `{name}`: choose from {}",
            names.join(", ")
        )),
    }
}

/// The input that is named, or else the plan's only one.
fn input(name: Option<&Value>, plan: &declared::PlanFile) -> Result<String, String> {
    let names = to_vec(plan.input.keys().cloned());
    match (name, &names[..]) {
        (Some(name), _) => Ok(names[find(INPUT, &names, &plain_text(name))?].clone()),
        (None, [only]) => Ok(only.clone()),
        (None, _) => Err("it must `set` or `vary` the input".to_owned()),
    }
}

fn with_template(series: &Table, plan: &declared::PlanFile) -> Result<Table, String> {
    let mut own = series.clone();
    let Some(Name(name)) = own.remove("use").map(Name::from) else {
        return Ok(own);
    };
    find("series", &to_vec(plan.series.keys().cloned()), &name)?;
    let mut whole = plan.series[&name].clone();
    whole.extend(own);
    Ok(whole)
}

/// Adds to a series' own settings those of the experiment that its engine takes.
fn add_taken(mut own: Table, offered: Table, untaken: &mut Vec<String>) -> Result<Table, String> {
    let mut offered = to_vec(offered);
    // What an engine takes depends on the engine, and on its heuristic.
    sort_by_key(&mut offered, |(key, _)| {
        (key != "engine", key != "heuristic")
    });
    for (key, value) in offered {
        let takes = |value: Value| {
            let mut tried = own.clone();
            tried.insert(key.clone(), value);
            tried.remove(INPUT);
            declared::config(&tried).map(|config| config.check().is_ok())
        };
        // A sequential engine accepts 1 thread, but is the same trial without it.
        let is_taken = !own.contains_key(&key)
            && (key == "engine" || takes(value.clone())?)
            && (key != "threads" || takes(Value::Integer(2))?);
        if is_taken {
            untaken.retain(|other| *other != key);
            own.insert(key, value);
        }
    }
    Ok(own)
}
