//! An edge list whose first row is `NODES ARCS`.

use super::edge_list::{self, FirstRow};
use crate::formats::common::FormatSpec;

pub(super) const SPEC: FormatSpec = FormatSpec::new("counted-edge-list", &[], |cx| {
    edge_list::read(cx, FirstRow::Counts)
})
.with_columns()
.in_blocks();
