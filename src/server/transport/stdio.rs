//! One client on the standard streams, served by plain threads: tokio would reach these through a
//! pool, at the price of a copy and two more hand-overs a message.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::os::fd::AsFd;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use tokio::runtime::Handle;

use super::assembler::Assembler;
use crate::server::access::Role;
use crate::server::client::Client;
use crate::server::daemon::Daemon;
use crate::server::inbox::Inbox;
use crate::server::outbox::Replies;
use crate::server::peer::Peer;

const CHUNK: usize = 1 << 20;

pub(super) fn start(daemon: &Arc<Daemon>) -> io::Result<()> {
    let input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // A permutation then crosses a pipe in one piece.
    #[cfg(target_os = "linux")]
    for pipe in [&input, &output] {
        let _ = rustix::pipe::fcntl_setpipe_size(pipe, CHUNK);
    }
    let peer = daemon.peers.enrol(Peer::new("stdio", None));
    let (client, replies, presence) = Client::new(daemon, &peer, Role::Operator);
    let inbox = Inbox::new(client);
    let (runtime, shutdown) = (Handle::current(), daemon.shutdown.clone());
    let (stop_writer, stop_watcher) = (shutdown.clone(), shutdown.clone());
    let drained = inbox.drained();

    std::thread::Builder::new().spawn(move || read(input, &inbox, &runtime))?;
    std::thread::Builder::new().spawn(move || {
        let _ = write(Patient(output, peer), replies);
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

fn read(mut input: File, inbox: &Arc<Inbox>, runtime: &Handle) {
    let (mut lines, mut chunk) = (Assembler::new(inbox), vec![0; CHUNK]);
    loop {
        match input.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => runtime.block_on(lines.feed_lines(&chunk[..length])),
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
    runtime.block_on(lines.finish());
}

fn write(output: Patient, mut replies: Replies) -> io::Result<()> {
    let mut output = BufWriter::new(output);
    while let Some(reply) = replies.blocking_recv() {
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
struct Patient(File, Arc<Peer>);

impl Write for Patient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            // In pieces, so that a slow reader is seen to read.
            match self.0.write(&bytes[..bytes.len().min(CHUNK)]) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    poll(&mut [PollFd::new(&self.0, PollFlags::OUT)], None)?;
                }
                written => return written.inspect(|_| self.1.note_progress()),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
