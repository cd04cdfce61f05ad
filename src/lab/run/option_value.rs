//! How the value of an option is read, shown and stored, whatever its type.

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::time::Duration;

use serde_json::Value;

use crate::comm::Comm;
use crate::lab::by_name;
use crate::lab::units::Seconds;
use crate::named::NamedEnum;
use crate::termination::Termination;

/// A type that an option can have.
pub(super) trait OptionValue: Copy + Debug + 'static {
    /// Every value, if they have names.
    const NAMED: &[Self] = &[];

    fn parse(text: &str) -> Result<Self, String>;

    fn text(self) -> String;

    fn json(self) -> Value {
        self.text().into()
    }
}

pub(super) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

/// Implements [`OptionValue`] by `FromStr` and `Display`, with these further items.
macro_rules! by_text {
    ([$($header:tt)+] $($items:tt)*) => {
        impl $($header)+ {
            $($items)*

            fn parse(text: &str) -> Result<Self, String> {
                parse(text)
            }

            fn text(self) -> String {
                self.to_string()
            }
        }
    };
}

by_text!([<T: NamedEnum + Copy + Debug + Display + FromStr<Err: Display>> OptionValue for T]
    const NAMED: &[Self] = T::CHOICES;);
by_text!([OptionValue for Termination] const NAMED: &[Self] = Self::ALL;);
by_text!([OptionValue for usize] fn json(self) -> Value { self.into() });
by_text!([OptionValue for f64] fn json(self) -> Value { self.into() });

impl OptionValue for Comm {
    const NAMED: &[Self] = Self::ALL;

    fn parse(text: &str) -> Result<Self, String> {
        by_name::back_end(text, Self::ALL).map_err(|error| error.to_string())
    }

    fn text(self) -> String {
        self.to_string()
    }
}

impl OptionValue for Duration {
    fn parse(text: &str) -> Result<Self, String> {
        parse(text).map(|Seconds(time)| time)
    }

    fn text(self) -> String {
        Seconds(self).to_string()
    }

    fn json(self) -> Value {
        self.as_secs_f64().into()
    }
}

/// A field of a [`Config`](super::Config), with its type erased.
pub(in crate::lab) trait OptionField: Debug {
    fn is_set(&self) -> bool;
    fn text(&self) -> Option<String>;
    fn json(&self) -> Option<Value>;
    fn set(&mut self, text: &str) -> Result<(), String>;
    /// The names of its values, if they have names.
    fn names(&self) -> Vec<String>;
}

impl<T: OptionValue> OptionField for Option<T> {
    fn is_set(&self) -> bool {
        self.is_some()
    }

    fn text(&self) -> Option<String> {
        Some((*self)?.text())
    }

    fn json(&self) -> Option<Value> {
        Some((*self)?.json())
    }

    fn set(&mut self, text: &str) -> Result<(), String> {
        *self = Some(T::parse(text)?);
        Ok(())
    }

    fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for value in T::NAMED {
            names.push(value.text());
        }
        names
    }
}
