//! Answers one message, on the calling thread.
//!
//! The requests of a connection are admitted in the order they were sent. Admission looks up a
//! request's handles and runs it at once if it computes nothing; computations run afterwards, beside
//! those of later messages. So a release or a cancellation never overtakes the request before it.

use std::sync::Arc;
use std::time::Instant;

use serde_json::value::RawValue;

use super::client::{Client, Slot};
use super::fault::{CANCELLED, Fault, NEEDS_TOKEN, Result, contained, excerpt};
use super::incoming::Incoming;
use super::memory::{POLL, SMALL};
use super::method::Lane;
use super::methods::TABLE;
use super::peer::Held;
use super::request::{Admitted, Way};
use super::wire::envelope::{self, Message, Request, id_key};
use super::wire::reply::Reply;

/// One reply of a batch is kept below this size even when the memory is full. Those that tell of a
/// change, such as a new handle, are smaller.
const SMALL_PART: usize = 512;

enum Stage<'a> {
    Admitted(Box<Admitted<'a>>),
    Done(Result<Reply>),
}

/// One message on its way through.
struct Answering<'a> {
    client: &'a Client,
    message: &'a Incoming,
    is_batch: bool,
    held: Held,
    /// Since when it has lacked memory for its replies.
    short_since: Option<Instant>,
}

/// Starts on `message` on a thread of its own. `gate` is dropped when the next one may follow it.
pub(super) async fn start(
    client: &Client,
    message: Arc<Incoming>,
    slot: Slot,
    gate: impl Send + 'static,
) {
    let own = client.clone();
    let started = client.daemon.threads.spawn(move || {
        answer(&own, &message, gate);
        drop(slot);
    });
    if let Err(fault) = started {
        client.refuse(&fault, b"").await;
    }
}

pub(super) fn answer(client: &Client, message: &Incoming, gate: impl Sized) {
    let Message { requests, is_batch } = envelope::read(&message.text, &client.daemon.limits);
    let mut answering = Answering {
        client,
        message,
        is_batch,
        held: client.session.peer.hold(&client.daemon.memory),
        short_since: None,
    };
    let stages: Vec<_> = (requests.into_iter())
        .map(|(id, request)| {
            let stage = request.and_then(|request| contained(|| answering.admit(id, request)));
            (id, stage.unwrap_or_else(|fault| Stage::Done(Err(fault))))
        })
        .collect();
    message.end_admission();
    let computes = (stages.iter()).any(|(_, stage)| matches!(stage, Stage::Admitted(_)));
    let _keeps_prompt_replies_in_order = (!computes).then_some(gate);

    let outcomes = stages.into_iter().filter_map(|(id, stage)| {
        let outcome = match stage {
            Stage::Admitted(request) => contained(|| answering.run(*request)),
            Stage::Done(outcome) => outcome,
        };
        if let Err(fault) = &outcome {
            client.log(fault);
        }
        Some((id?, outcome))
    });
    let outcomes: Vec<_> = outcomes.collect();
    if !outcomes.is_empty() {
        answering.send(outcomes);
    }
}

impl<'a> Answering<'a> {
    fn admit(&mut self, id: Option<&'a RawValue>, request: Request<'a>) -> Result<Stage<'a>> {
        let client = self.client;
        if !client.session.is_trusted() && request.method != "server.authenticate" {
            return Err(NEEDS_TOKEN);
        }
        let Some(method) = TABLE.iter().find(|method| method.name == request.method) else {
            return Err(Fault::UnknownMethod(excerpt(&request.method)));
        };
        let (daemon, session) = (&client.daemon, &client.session);
        let way = match client.takes_notifications {
            true => Way::Stream(&client.outbox),
            false => Way::OneMessage,
        };
        let admitted = Admitted::new(daemon, session, way, method, id, request.params)?;
        // After the session has it, so that a cancellation finds it in one place or the other.
        if id.is_some_and(|id| self.message.is_doomed(&id_key(id.get()))) {
            return Err(CANCELLED);
        }
        Ok(match method.lane {
            Lane::Prompt => Stage::Done(self.run(admitted)),
            Lane::Computing => Stage::Admitted(Box::new(admitted)),
        })
    }

    fn run(&mut self, request: Admitted) -> Result<Reply> {
        let earlier = self.held.backlog.amount();
        let outcome = request.run(self.message.share.amount(), &mut self.held);
        let mut counted = 0;
        let outcome = outcome.and_then(|reply| {
            match reply.estimated_bytes() {
                // A short batch can ask for many replies, which are all held until the last is ready.
                bytes if self.is_batch && bytes > SMALL_PART => {
                    self.await_room(bytes)?;
                    counted = bytes;
                }
                bytes if bytes > SMALL => counted = bytes,
                _ => {}
            }
            Ok(reply)
        });
        self.held.set(earlier + counted);
        outcome
    }

    fn await_room(&mut self, bytes: usize) -> Result<()> {
        let own = self.message.share.amount() + self.held.passing.amount();
        let memory = &self.client.daemon.memory;
        while !memory.has_room(bytes, "writing the reply", own, &mut self.short_since)? {
            if self.client.session.is_abandoned() {
                return Err(CANCELLED);
            }
            std::thread::sleep(POLL);
        }
        Ok(())
    }

    fn send(mut self, mut outcomes: Vec<(&RawValue, Result<Reply>)>) {
        let (client, is_batch) = (self.client, self.is_batch);
        let size = |outcome: &Result<Reply>| outcome.as_ref().map_or(256, Reply::estimated_bytes);
        let sizes = (outcomes.iter()).map(|(id, outcome)| id.get().len() + size(outcome));
        let mut bytes = sizes.sum();
        let Some(room) = client.outbox.await_room(bytes) else {
            return;
        };
        if bytes > SMALL
            && let Err(fault) = self.await_room(bytes)
        {
            client.log(&fault);
            for (_, outcome) in &mut outcomes {
                if size(outcome) > SMALL_PART {
                    *outcome = Err(fault.clone());
                }
            }
            bytes = 0;
        }
        let mut text = Vec::with_capacity(bytes);
        for (id, outcome) in outcomes {
            if is_batch {
                text.push(if text.is_empty() { b'[' } else { b',' });
            }
            envelope::write_response(&mut text, id, &outcome);
        }
        text.extend(is_batch.then_some(b']'));
        client.outbox.post(text, room, Some(self.held));
    }
}

#[cfg(test)]
mod tests;
