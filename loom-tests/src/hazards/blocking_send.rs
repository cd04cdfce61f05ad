//! A send that waits for room. If two workers' rings to each other are full, both wait, and neither
//! empties its inbox.

use std::io;

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::internals::{FULL_RINGS, ScriptedRun};
use starloom::sync::{Arc, Condvar, Mutex};
use starloom::termination::Termination;

use super::DEADLOCK;
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let scripted = ScriptedRun::new(
        Comm::new("faulty", connect),
        Termination::CREDIT,
        FULL_RINGS,
    );
    let story = &["worker 0 finds its ring", "worker 1 finds its ring"];
    let model = Model::new("hazard::blocking-send", move || _ = scripted.check());
    vec![model.exposes(DEADLOCK, story)]
}

struct BlockingEndpoint {
    me: usize,
    rings: Box<dyn Endpoint>,
    room: Arc<(Mutex<()>, Condvar)>,
}

fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let room = Arc::new((Mutex::new(()), Condvar::new()));
    let blocking = |(me, rings)| {
        let room = room.clone();
        Box::new(BlockingEndpoint { me, rings, room }) as Box<dyn Endpoint>
    };
    let rings = Comm::SPSC.connect(workers)?;
    Ok(rings.into_iter().enumerate().map(blocking).collect())
}

impl Endpoint for BlockingEndpoint {
    fn try_send(&mut self, to: usize, mut batch: Batch) -> Result<(), Full> {
        let mut guard = self.room.0.lock();
        while let Err(Full(refused)) = self.rings.try_send(to, batch) {
            step(self.me, format!("finds its ring to {to} full, and waits"));
            batch = refused;
            guard = self.room.1.wait(guard);
        }
        step(self.me, format!("puts a batch in its ring to {to}"));
        Ok(())
    }

    fn try_recv(&mut self) -> Option<Batch> {
        let _guard = self.room.0.lock();
        let batch = self.rings.try_recv()?;
        step(self.me, "takes a batch, which makes room");
        self.room.1.notify_all();
        Some(batch)
    }
}
