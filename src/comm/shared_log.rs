//! One log in shared memory, as in Ippolito, Mirto and Rosso's "Parallel A* Project".
//!
//! Senders append under the write lock. Each reader scans all entries from its own cursor under
//! the read lock, and takes those addressed to it.

use std::collections::VecDeque;
use std::{io, iter};

use super::{Batch, Endpoint, Full};
use crate::sync::{Arc, Mutex, RwLock, touch};

struct LogEntry {
    to: usize,
    /// This lock is never contended. It lets the recipient move the batch out while it holds only
    /// the log's read lock.
    batch: Mutex<Option<Batch>>,
}

#[derive(Default)]
struct SharedLog {
    /// How many entries have been dropped from the front.
    reclaimed: usize,
    entries: VecDeque<LogEntry>,
}

impl SharedLog {
    fn append(&mut self, to: usize, batches: impl IntoIterator<Item = Batch>) {
        let is_read = |entry: &LogEntry| entry.batch.lock().is_none();
        while self.entries.front().is_some_and(is_read) {
            self.entries.pop_front();
            self.reclaimed += 1;
        }
        for batch in batches {
            let batch = Mutex::new(Some(batch));
            self.entries.push_back(LogEntry { to, batch });
            touch!(Store, &self.entries[self.entries.len() - 1]);
        }
    }

    /// Moves a reader's cursor past the next entry that is addressed to it, and takes that batch.
    fn take_next(&self, reader: usize, cursor: &mut usize) -> Option<Batch> {
        *cursor = self.reclaimed.max(*cursor);
        for entry in self.entries.range(*cursor - self.reclaimed..) {
            touch!(Load, &entry.to);
            *cursor += 1;
            if entry.to == reader {
                return entry.batch.lock().take();
            }
        }
        None
    }
}

struct LogEndpoint {
    me: usize,
    /// How many entries this reader has passed.
    cursor: usize,
    log: Arc<RwLock<SharedLog>>,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let log = Arc::new(RwLock::new(SharedLog::default()));
    Ok(super::boxed((0..workers).map(|me| LogEndpoint {
        me,
        cursor: 0,
        log: Arc::clone(&log),
    })))
}

impl Endpoint for LogEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.log.write().append(to, [batch]);
        Ok(())
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.log.read().take_next(self.me, &mut self.cursor)
    }

    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        self.log.write().append(to, batches.drain(..));
    }

    fn try_recv_many(&mut self, most: usize, batches: &mut Vec<Batch>) {
        let log = self.log.read();
        batches.extend(iter::from_fn(|| log.take_next(self.me, &mut self.cursor)).take(most));
    }
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;

    #[test]
    fn read_entries_are_reclaimed() {
        let log = Arc::new(RwLock::new(SharedLog::default()));
        let endpoint = |me| LogEndpoint {
            me,
            cursor: 0,
            log: Arc::clone(&log),
        };
        let (mut sender, mut recipient) = (endpoint(0), endpoint(1));
        for number in 0..1000 {
            sender.try_send(1, Batch::new(vec![number])).unwrap();
            let batch = recipient.try_recv().unwrap();
            assert_eq!(batch.messages(), Some(&[number][..]));
        }
        assert_eq!(log.read().entries.len(), 1);
        assert!(sender.try_recv().is_none());
    }
}
