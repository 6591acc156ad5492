//! What the daemon does unasked: it watches the memory, drops clients that do not read, and lets
//! idle handles expire.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::daemon::Daemon;
use super::incident::Incident;
use super::memory::SMALL;

const ROUND: Duration = Duration::from_millis(250);
/// For how long a client may leave its replies unread while others lack the memory that they take.
const STALL_UNDER_PRESSURE: Duration = Duration::from_secs(2);

pub(super) fn start(daemon: &Arc<Daemon>) -> io::Result<()> {
    let memory = Arc::clone(&daemon.memory);
    std::thread::Builder::new().spawn(move || memory.patrol())?;
    tokio::spawn(drop_the_stalled(Arc::clone(daemon)));
    if let Some(idle) = daemon.limits.max_idle {
        let registry = Arc::clone(&daemon.registry);
        std::thread::Builder::new().spawn(move || {
            loop {
                // The store has logged a failure, and the next round tries again.
                if let Ok(count @ 1..) = registry.expire(Some(idle), &[]) {
                    tracing::info!("{count} idle handles have expired");
                }
                std::thread::sleep((idle / 10).clamp(ROUND, Duration::from_secs(600)));
            }
        })?;
    }
    Ok(())
}

async fn drop_the_stalled(daemon: Arc<Daemon>) {
    loop {
        tokio::time::sleep(ROUND).await;
        let memory_is_short = daemon.memory.was_short();
        let much = (daemon.memory.limit / 8).max(SMALL);
        // The client on the standard streams started the daemon, and may take its time.
        for peer in (daemon.peers.members().iter()).filter(|peer| peer.address.is_some()) {
            let (stall, backlog) = (peer.stalled_for(), peer.backlog.total());
            let is_in_the_way = memory_is_short && backlog > much && stall >= STALL_UNDER_PRESSURE;
            if (is_in_the_way || stall >= daemon.limits.max_stall) && !peer.dismissed.is_cancelled()
            {
                let (seconds, mib) = (stall.as_secs(), backlog >> 20);
                let what =
                    format!("dropped: it read nothing for {seconds} s, with {mib} MiB to read");
                Incident::Connection.log(peer, what);
                peer.dismissed.cancel();
            }
        }
    }
}
