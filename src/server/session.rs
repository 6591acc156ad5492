//! What a client's requests share: its right to make them, and the list of those under way.
//!
//! A session lasts as long as its connection, or over plain HTTP for one message.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use schreier::Control;

use super::access::Role;
use super::peer::Peer;
use super::registry::{Owner, Registry};
use super::sync::lock;

pub(super) struct Session {
    pub peer: Arc<Peer>,
    role: Mutex<Role>,
    requests: Mutex<Requests>,
    registry: Arc<Registry>,
    /// Set by the first transient handle.
    owner: OnceLock<Owner>,
}

#[derive(Default)]
struct Requests {
    running: HashMap<u64, Arc<Activity>>,
    abandoned: bool,
}

/// A request as a cancellation and the operator see it.
pub(super) struct Activity {
    /// Counts the daemon's requests in the order of their arrival.
    pub number: u64,
    pub method: &'static str,
    pub began: Instant,
    pub control: Control,
    pub stopped_by_operator: AtomicBool,
    id: Option<String>,
    stage: Mutex<Stage>,
}

/// What is being done, the steps finished, and the steps in all or 0.
pub(super) type Stage = (&'static str, u64, u64);

/// Keeps a request within reach of a cancellation.
pub(super) struct Running(Arc<Session>, pub Arc<Activity>);

/// Cancels a session's requests when the transport is done with it, however that comes.
pub(super) struct Presence(pub Arc<Session>);

impl Session {
    pub fn new(registry: &Arc<Registry>, peer: &Arc<Peer>, role: Role) -> Self {
        Self {
            peer: Arc::clone(peer),
            role: role.into(),
            requests: Mutex::default(),
            registry: Arc::clone(registry),
            owner: OnceLock::new(),
        }
    }

    pub fn role(&self) -> Role {
        *lock(&self.role)
    }

    pub fn is_trusted(&self) -> bool {
        self.role() > Role::Stranger
    }

    pub fn promote(&self, role: Role) {
        let mut own = lock(&self.role);
        *own = role.max(*own);
    }

    /// The owner for handles that end with this session.
    pub fn owner(&self) -> Owner {
        *self.owner.get_or_init(|| self.peer.number)
    }

    pub fn start(self: &Arc<Self>, id: Option<String>, method: &'static str) -> Running {
        static REQUESTS: AtomicU64 = AtomicU64::new(1);
        let activity = Arc::new(Activity {
            number: REQUESTS.fetch_add(1, Ordering::Relaxed),
            method,
            began: Instant::now(),
            control: Control::new(),
            stopped_by_operator: false.into(),
            id,
            stage: Mutex::new(("not started", 0, 0)),
        });
        let mut requests = lock(&self.requests);
        if requests.abandoned {
            activity.control.cancel();
        }
        (requests.running).insert(activity.number, Arc::clone(&activity));
        Running(Arc::clone(self), activity)
    }

    pub fn activities(&self) -> Vec<Arc<Activity>> {
        lock(&self.requests).running.values().cloned().collect()
    }

    /// Whether a request with this id was under way.
    pub fn cancel(&self, id: &str) -> bool {
        let requests = lock(&self.requests);
        let matching = (requests.running.values()).filter(|running| running.has_id(id));
        matching.inspect(|running| running.control.cancel()).count() > 0
    }

    /// Cancels every request, those still to start included.
    pub fn abandon(&self) {
        let mut requests = lock(&self.requests);
        requests.abandoned = true;
        (requests.running.values()).for_each(|running| running.control.cancel());
    }

    pub fn is_abandoned(&self) -> bool {
        lock(&self.requests).abandoned
    }
}

impl Activity {
    pub fn has_id(&self, id: &str) -> bool {
        self.id.as_deref() == Some(id)
    }

    pub fn stage(&self) -> Stage {
        *lock(&self.stage)
    }

    pub fn enter(&self, stage: Stage) {
        *lock(&self.stage) = stage;
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(&owner) = self.owner.get() {
            self.registry.release_all_of(owner);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        lock(&self.0.requests).running.remove(&self.1.number);
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
