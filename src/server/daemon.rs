//! What all connections share.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::access::Access;
use super::args::{Limits, ServeArgs};
use super::memory::Memory;
use super::peer::Peer;
use super::registry::{Registry, Store};
use super::session::Session;
use super::sync::Roster;
use super::threads::Threads;

/// Enough for all real use, and far fewer threads than the system would refuse to start.
const SHARED_SLOTS: usize = 2048;

pub(super) struct Daemon {
    pub limits: Limits,
    pub access: Access,
    pub memory: Arc<Memory>,
    pub registry: Arc<Registry>,
    pub threads: Arc<Threads>,
    pub peers: Roster<Peer>,
    pub sessions: Roster<Session>,
    pub shared_slots: Arc<Semaphore>,
    pub shutdown: CancellationToken,
    /// The tasks that may still owe a client a reply.
    pub connections: TaskTracker,
}

impl Daemon {
    pub fn open(args: &ServeArgs) -> Result<Self, String> {
        let (limits, access) = (&args.limits, Access::new(args)?);
        let open = |root| Store::open(root, limits.max_state_size);
        let store = args.state_dir.as_deref().map(open).transpose()?;
        let memory = Arc::new(Memory::new(limits.max_memory));
        let daemon = Self::new(limits.clone(), access, store, memory, Threads::new());
        daemon.registry.restore()?;
        Ok(daemon)
    }

    /// An empty daemon with the default limits, which no client can reach.
    pub fn scratch(&self) -> Self {
        let (memory, threads) = (Arc::clone(&self.memory), Arc::clone(&self.threads));
        Self::new(Limits::default(), Access::default(), None, memory, threads)
    }

    fn new(
        limits: Limits,
        access: Access,
        store: Option<Store>,
        memory: Arc<Memory>,
        threads: Arc<Threads>,
    ) -> Self {
        Self {
            limits,
            access,
            registry: Arc::new(Registry::new(store, &memory)),
            memory,
            threads,
            peers: Roster::new(),
            sessions: Roster::new(),
            shared_slots: Arc::new(Semaphore::new(SHARED_SLOTS)),
            shutdown: CancellationToken::new(),
            connections: TaskTracker::new(),
        }
    }
}
