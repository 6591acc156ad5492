//! The JSON-RPC daemon. `protocol.md` describes what it says, `docs/operating.md` how to run it.
//!
//! A `transport` cuts its stream into messages, which wait in an `inbox`. `dispatch` answers each on
//! one of the `threads`: a `request` takes turns at the `memory`, and runs one of the `methods` on the
//! groups in the `registry`.

mod access;
mod args;
mod call;
mod client;
mod daemon;
mod dispatch;
mod fault;
mod inbox;
mod incident;
mod incoming;
mod memory;
mod method;
mod methods;
mod outbox;
mod peer;
mod registry;
mod request;
mod session;
mod sync;
mod threads;
mod transport;
mod upkeep;
mod wire;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

pub(crate) use access::token_in;
pub(crate) use args::{ServeArgs, default_max_memory, parse_duration, parse_size};
use daemon::Daemon;
pub(crate) use wire::permutation::packed;

/// How long the replies to cancelled requests get to reach their clients at shutdown.
const FAREWELL: Duration = Duration::from_secs(2);

pub(crate) fn run(args: ServeArgs) -> ExitCode {
    start_logging(&args);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_all()
        .build();
    let outcome = runtime
        .map_err(|error| error.to_string())
        .and_then(|runtime| {
            let outcome = runtime.block_on(serve(args));
            runtime.shutdown_background();
            outcome
        });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            tracing::error!("{cause}");
            ExitCode::FAILURE
        }
    }
}

fn start_logging(args: &ServeArgs) {
    let default = if args.stdio { Level::WARN } else { Level::INFO };
    // Only our own events: a dependency's could quote a request, token and all.
    let ours = Targets::new()
        .with_target("schreier", args.log_level.unwrap_or(default))
        .with_target(transport::ANNOUNCEMENTS, Level::INFO);
    let output = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .log_internal_errors(false);
    tracing_subscriber::registry()
        .with(output)
        .with(ours)
        .init();
    std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
}

async fn serve(args: ServeArgs) -> Result<(), String> {
    let watch = |kind| signal(kind).map_err(|error| format!("cannot watch signals: {error}"));
    let mut terminate = watch(SignalKind::terminate())?;
    let mut interrupt = watch(SignalKind::interrupt())?;
    // Caught, this turns a file past its size quota into a failed write.
    let _quota = watch(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?;

    let daemon = Arc::new(Daemon::open(&args)?);
    upkeep::start(&daemon).map_err(|error| format!("cannot start a thread: {error}"))?;
    transport::start(&daemon, &args).await?;
    // A private daemon has nobody to give way to but the machine's other programs.
    if args.tcp().is_some() || args.http.is_some() {
        daemon.threads.favour_short_jobs();
    }
    tokio::select! {
        _ = terminate.recv() => tracing::info!("shutting down on SIGTERM"),
        _ = interrupt.recv() => tracing::info!("shutting down on SIGINT"),
        () = daemon.shutdown.cancelled() => {}
    }
    daemon.shutdown.cancel();
    daemon.connections.close();
    let _ = tokio::time::timeout(FAREWELL, daemon.connections.wait()).await;
    Ok(())
}
