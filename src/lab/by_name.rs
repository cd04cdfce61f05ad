//! Stores choices by the names that they have on the command line, which are kept for good.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::picture::Colouring;
use super::reproduce::Metric;
use super::{Algorithm, Label, RowStatus};
use crate::comm::Comm;
use crate::formats::Format;
use crate::termination::Termination;
use crate::{
    Dealing, Effort, Heuristic, Incumbent, Limit, OpenList, Partition, Phase, Priority, Status,
    Stop, Window,
};

macro_rules! stored_by_name {
    ($($choice:ty),+) => {$(
        impl Serialize for $choice {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $choice {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
            }
        }
    )+};
}

stored_by_name! {
    Algorithm, Comm, Dealing, Effort, Format, Heuristic, Incumbent, Label, Limit, OpenList,
    Partition, Phase, Priority, RowStatus, Status, Stop, Termination, Window, Colouring, Metric
}
