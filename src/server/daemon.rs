//! What all connections share.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::access::Access;
use super::args::{Limits, ServeArgs};
use super::registry::Registry;
use super::threads::Threads;

/// Enough for all real use, and far fewer threads than the system would refuse to start.
const SHARED_SLOTS: usize = 2048;

pub(super) struct Daemon {
    pub limits: Limits,
    pub access: Access,
    pub registry: Arc<Registry>,
    pub threads: Arc<Threads>,
    pub shared_slots: Arc<Semaphore>,
    pub shutdown: CancellationToken,
    /// The tasks that may still owe a client a reply.
    pub connections: TaskTracker,
}

impl Daemon {
    pub fn open(args: &ServeArgs) -> Result<Self, String> {
        Ok(Self {
            limits: args.limits.clone(),
            access: Access::new(args)?,
            registry: Arc::new(Registry::open(
                args.state_dir.as_deref(),
                args.limits.max_memory,
            )?),
            threads: Threads::new(),
            shared_slots: Arc::new(Semaphore::new(SHARED_SLOTS)),
            shutdown: CancellationToken::new(),
            connections: TaskTracker::new(),
        })
    }
}
