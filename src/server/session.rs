//! What a client's requests share: its right to make them, and those under way.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use schreier::Control;

use super::registry::{Owner, Registry};
use super::sync::lock;

pub(super) struct Session {
    trusted: AtomicBool,
    requests: Mutex<Requests>,
    registry: Arc<Registry>,
    /// Set by the first transient handle.
    owner: OnceLock<Owner>,
}

#[derive(Default)]
struct Requests {
    running: HashMap<u64, (Option<String>, Control)>,
    started: u64,
    abandoned: bool,
}

/// Keeps a request within reach of a cancellation.
pub(super) struct Running<'a>(&'a Session, u64);

/// Cancels a session's requests when the transport is done with it, however that comes.
pub(super) struct Presence(pub Arc<Session>);

impl Session {
    pub fn new(registry: &Arc<Registry>, trusted: bool) -> Self {
        Self {
            trusted: trusted.into(),
            requests: Mutex::default(),
            registry: Arc::clone(registry),
            owner: OnceLock::new(),
        }
    }

    pub fn is_trusted(&self) -> bool {
        self.trusted.load(Ordering::Acquire)
    }

    pub fn trust(&self) {
        self.trusted.store(true, Ordering::Release);
    }

    /// The owner for handles that end with this session.
    pub fn owner(&self) -> Owner {
        static OWNERS: AtomicU64 = AtomicU64::new(0);
        *self
            .owner
            .get_or_init(|| OWNERS.fetch_add(1, Ordering::Relaxed))
    }

    pub fn start(&self, id: Option<String>, control: &Control) -> Running<'_> {
        let mut requests = lock(&self.requests);
        if requests.abandoned {
            control.cancel();
        }
        requests.started += 1;
        let number = requests.started;
        requests.running.insert(number, (id, control.clone()));
        Running(self, number)
    }

    /// Whether a request with this id was under way.
    pub fn cancel(&self, id: &str) -> bool {
        let requests = lock(&self.requests);
        let matching = requests
            .running
            .values()
            .filter(|(own, _)| own.as_deref() == Some(id));
        matching.inspect(|(_, control)| control.cancel()).count() > 0
    }

    /// Cancels every request, those still to start included.
    pub fn abandon(&self) {
        let mut requests = lock(&self.requests);
        requests.abandoned = true;
        requests
            .running
            .values()
            .for_each(|(_, control)| control.cancel());
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(&owner) = self.owner.get() {
            self.registry.release_all_of(owner);
        }
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        lock(&self.0.requests).running.remove(&self.1);
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
