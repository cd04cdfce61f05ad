//! A position on its way to another rank, with all that has been worked out for it.

use super::Position;
use crate::cluster::wire::Wire;

impl Wire for Position {
    #[inline(always)]
    fn put(&self, bytes: &mut Vec<u8>) {
        self.packed.put(bytes);
        self.keys.put(bytes);
        [self.blank, self.manhattan, self.last_move].put(bytes);
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        Self {
            packed: Wire::take(bytes),
            keys: Wire::take(bytes),
            blank: Wire::take(bytes),
            manhattan: Wire::take(bytes),
            last_move: Wire::take(bytes),
        }
    }
}
