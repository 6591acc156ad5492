//! One client on the standard streams, served by plain threads: tokio would reach these through a
//! pool, at the price of a copy and two more hand-overs a message.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use tokio::runtime::Handle;

use super::assembler::Assembler;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::outbox::Replies;

const CHUNK: usize = 1 << 20;

pub(super) fn start(daemon: &Arc<Daemon>) -> io::Result<()> {
    let input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // A permutation then crosses a pipe in one piece.
    #[cfg(target_os = "linux")]
    for pipe in [&input, &output] {
        let _ = rustix::pipe::fcntl_setpipe_size(pipe, CHUNK);
    }
    let (client, replies, presence) = Client::new(daemon, true);
    let (runtime, shutdown) = (Handle::current(), daemon.shutdown.clone());
    let (stop_writer, stop_watcher) = (shutdown.clone(), shutdown.clone());
    let drained = client.drained();

    std::thread::Builder::new().spawn(move || read(input, &client, &runtime))?;
    std::thread::Builder::new().spawn(move || {
        let _ = write(output, replies);
        stop_writer.cancel();
    })?;
    std::thread::Builder::new().spawn(move || {
        if has_lost_its_reader(io::stdout()) {
            stop_watcher.cancel();
        }
    })?;
    daemon.connections.spawn(async move {
        shutdown.cancelled().await;
        drop(presence);
        drained.await;
    });
    Ok(())
}

fn read(mut input: File, client: &Client, runtime: &Handle) {
    let (mut lines, mut chunk) = (Assembler::default(), vec![0; CHUNK]);
    loop {
        match input.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => runtime.block_on(lines.feed_lines(client, &chunk[..length], false)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                let _ = poll(&mut [PollFd::new(&input, PollFlags::IN)], None);
            }
            Err(error) => {
                tracing::warn!("cannot read standard input: {error}");
                break;
            }
        }
    }
    runtime.block_on(lines.finish(client, false));
}

fn write(output: File, mut replies: Replies) -> io::Result<()> {
    let mut output = BufWriter::new(Patient(output));
    while let Some(reply) = replies.next_blocking() {
        output.write_all(&reply.text)?;
        output.write_all(b"\n")?;
        output.flush()?;
    }
    Ok(())
}

/// Waits until nobody can read `output`. A killed client is noticed so, in the middle of a proof.
fn has_lost_its_reader(output: impl AsFd) -> bool {
    let mut watched = [PollFd::new(&output, PollFlags::empty())];
    let polled = rustix::io::retry_on_intr(|| poll(&mut watched, None));
    polled.is_ok()
        && watched[0]
            .revents()
            .intersects(PollFlags::ERR | PollFlags::HUP)
}

/// Blocks even if the parent process has left the stream non-blocking.
struct Patient(File);

impl Write for Patient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    poll(&mut [PollFd::new(&self.0, PollFlags::OUT)], None)?;
                }
                written => return written,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
