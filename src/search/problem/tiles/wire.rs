//! Encodes a position for another rank, together with its keys and estimate.

use super::Position;
use crate::runtime::mpi::wire::{Wire, wire_struct};

wire_struct! { Position { packed, keys, blank, manhattan, last_move } }
