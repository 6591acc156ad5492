//! One message, from its first byte until it is answered.

use std::sync::{Arc, Mutex, OnceLock};

use super::args::Limits;
use super::memory::Memory;
use super::session::{Running, Session};
use super::sync::{Share, lock};
use super::wire::envelope::{self, id_key};

pub(super) struct Incoming {
    pub text: Vec<u8>,
    /// Counts a long text among the bytes that are passing.
    pub share: Share,
    /// Worked out only when a cancellation passes this message.
    ids: OnceLock<Vec<String>>,
    /// Stands in for each request that was cancelled before its admission; `None` after that.
    forestalled: Mutex<Option<Vec<Running>>>,
}

impl Incoming {
    pub fn new(memory: &Memory) -> Self {
        Self {
            text: Vec::new(),
            share: memory.passing.share(0),
            ids: OnceLock::new(),
            forestalled: Mutex::new(Some(Vec::new())),
        }
    }

    /// If the request `id` is here and not yet admitted, dooms it, and enters it in the session for
    /// the cancellation to find.
    pub fn forestall(&self, id: &str, session: &Arc<Session>, limits: &Limits) -> bool {
        if lock(&self.forestalled).is_none() {
            return false;
        }
        let ids = self.ids.get_or_init(|| {
            let requests = envelope::read(&self.text, limits).requests.into_iter();
            (requests.filter_map(|(id, _)| Some(id_key(id?.get())))).collect()
        });
        let mut forestalled = lock(&self.forestalled);
        let Some(doomed) = (forestalled.as_mut()).filter(|_| ids.iter().any(|own| own == id))
        else {
            return false;
        };
        if !doomed.iter().any(|running| running.1.has_id(id)) {
            doomed.push(session.start(Some(id.into()), "a cancelled request"));
        }
        true
    }

    pub fn is_batch(&self) -> bool {
        self.text.trim_ascii_start().starts_with(b"[")
    }

    pub fn is_doomed(&self, id: &str) -> bool {
        (lock(&self.forestalled).iter().flatten()).any(|running| running.1.has_id(id))
    }

    /// From now on the session knows of all its requests that still run.
    pub fn end_admission(&self) {
        lock(&self.forestalled).take();
    }
}
