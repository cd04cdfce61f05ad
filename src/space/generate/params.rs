//! The `KEY=VALUE,...` part of a recipe.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::GeneratorError;

/// Values for known keys, none of them given twice.
pub(super) struct Parameters<'a> {
    kind: &'static str,
    values: Vec<(&'static str, &'a str)>,
}

impl<'a> Parameters<'a> {
    pub(super) fn parse(
        kind: &'static str,
        keys: &[&'static str],
        text: &'a str,
    ) -> Result<Self, GeneratorError> {
        let mut params = Self {
            kind,
            values: Vec::new(),
        };
        for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
            let Some((key, value)) = pair.split_once('=') else {
                return Err(params.error(format!("expected KEY=VALUE, found `{pair}`")));
            };
            let key = crate::named::find("key", keys, key).map_err(|error| params.error(error))?;
            if params.text(key).is_some() {
                return Err(params.error(format!("`{key}` is given twice")));
            }
            params.values.push((key, value.trim()));
        }
        Ok(params)
    }

    pub(super) fn text(&self, key: &str) -> Option<&'a str> {
        let pair = self.values.iter().find(|pair| pair.0 == key);
        pair.map(|pair| pair.1)
    }

    /// The key's value, if it has one. Whole numbers may be written as `1e6` or `1_000_000`.
    pub(super) fn get<T: FromStr + PartialOrd + Display>(
        &self,
        key: &str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, GeneratorError> {
        let Some(text) = self.text(key) else {
            return Ok(None);
        };
        let plain = text.replace('_', "");
        let spelled_out = || plain.parse::<f64>().ok()?.to_string().parse().ok();
        match plain.parse().ok().or_else(spelled_out) {
            Some(value) if range.contains(&value) => Ok(Some(value)),
            _ => {
                let (least, most) = range.into_inner();
                let whole = if "0.5".parse::<T>().is_ok() {
                    ""
                } else {
                    "whole "
                };
                Err(self.error(format!(
                    "`{key}` must be a {whole}number from {least} to {most}, not `{text}`"
                )))
            }
        }
    }

    pub(super) fn require<T: FromStr + PartialOrd + Display>(
        &self,
        key: &str,
        range: RangeInclusive<T>,
    ) -> Result<T, GeneratorError> {
        let missing = || self.error(format!("`{key}` is missing"));
        self.get(key, range)?.ok_or_else(missing)
    }

    pub(super) fn error(&self, cause: impl Display) -> GeneratorError {
        GeneratorError(format!("{}: {cause}", self.kind))
    }
}
