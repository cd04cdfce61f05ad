//! Stores choices by the names that they have on the command line, which are kept for good.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::comm::Comm;
use crate::formats::{Columns, Format};
use crate::termination::Termination;
use crate::{
    Dealing, Effort, Heuristic, Incumbent, Limit, OpenList, Partition, Phase, Priority, Status,
    Stop, UnknownName, Window, named,
};

macro_rules! stored_by_name {
    ($($choice:ty),+) => {$(
        impl serde::Serialize for $choice {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $choice {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(super) use stored_by_name;

stored_by_name! {
    Columns, Dealing, Effort, Format, Heuristic, Incumbent, Limit, OpenList,
    Partition, Phase, Priority, Status, Stop, Termination, Window
}

/// Stands for a back-end that only some platforms have, so that a file that names it can be read
/// on all of them.
const OS_QUEUE: Comm = Comm::new("os-queue", |_| {
    Err(std::io::Error::other("`os-queue` needs Linux"))
});

pub(super) fn back_end(name: &str, built_in: &[Comm]) -> Result<Comm, UnknownName> {
    named::find("back-end", built_in, name)
        .or_else(|unknown| named::find("back-end", &[OS_QUEUE], name).map_err(|_| unknown))
}

impl Serialize for Comm {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Comm {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        back_end(&String::deserialize(deserializer)?, Self::ALL).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_back_end_of_another_platform_has_a_name_but_no_endpoints() {
        let portable = [Comm::MUTEX, Comm::SPSC];
        let absent = back_end("os-queue", &portable).unwrap();
        assert!(
            absent
                .connect(2)
                .is_err_and(|error| error.to_string().contains("needs Linux"))
        );
        assert!(back_end("spsc", &portable).unwrap().connect(2).is_ok());
        assert!(back_end("os-stack", &portable).is_err());
    }
}
