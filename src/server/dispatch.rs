//! Answers one message, on the calling thread.
//!
//! The requests of a connection are admitted in the order they were sent. Admission looks up a
//! request's handles and runs it at once if it computes nothing; computations run afterwards, beside
//! those of later messages. So a release or a cancellation never overtakes the request before it.

use serde_json::value::RawValue;
use tokio::sync::oneshot;

use super::client::{Client, Slot};
use super::fault::{Fault, NEEDS_TOKEN, Result, contained, excerpt};
use super::method::Lane;
use super::methods::TABLE;
use super::request::Admitted;
use super::wire::envelope::{self, Message, Request};
use super::wire::reply::Reply;

/// Below this size a reply is written even when the memory is full.
const SMALL_REPLY: usize = 64 << 10;
/// The same for one reply of a batch. Those that tell of a change, such as a new handle, are smaller.
const SMALL_PART: usize = 512;

enum Stage<'a> {
    Admitted(Box<Admitted<'a>>),
    Done(Result<Reply>),
}

/// Starts on `message`, and returns once the next one may follow it.
pub async fn start(client: &Client, slot: Slot, message: Vec<u8>) {
    let (admitted, admission) = oneshot::channel::<()>();
    let own = client.clone();
    let started = client.daemon.threads.spawn(move || {
        answer(&own, &message, admitted);
        drop(slot);
    });
    match started {
        Ok(()) => drop(admission.await),
        Err(fault) => client.refuse(&fault, b"").await,
    }
}

/// `admitted` is dropped when the connection's next message may start.
fn answer(client: &Client, message: &[u8], admitted: impl Sized) {
    let Message { requests, is_batch } = envelope::read(message, &client.daemon.limits);
    let small = if is_batch { SMALL_PART } else { SMALL_REPLY };
    // A short batch can ask for many long replies, which are all held until the last is ready.
    let held = |reply: Reply| match reply.estimated_bytes() {
        bytes if bytes > small => reserve(client, bytes).map(|()| reply),
        _ => Ok(reply),
    };
    let stages: Vec<_> = (requests.into_iter())
        .map(|(id, request)| {
            let stage = match request.and_then(|request| contained(|| admit(client, id, request))) {
                Ok(Stage::Done(outcome)) => Stage::Done(outcome.and_then(held)),
                Ok(admitted) => admitted,
                Err(fault) => Stage::Done(Err(fault)),
            };
            (id, stage)
        })
        .collect();
    let computes = stages
        .iter()
        .any(|(_, stage)| matches!(stage, Stage::Admitted(_)));
    let _keeps_prompt_replies_in_order = (!computes).then_some(admitted);

    let outcomes = stages.into_iter().filter_map(|(id, stage)| {
        let outcome = match stage {
            Stage::Admitted(call) => contained(|| call.run().and_then(held)),
            Stage::Done(outcome) => outcome,
        };
        Some((id?, outcome))
    });
    send(client, outcomes.collect(), is_batch);
}

fn admit<'a>(
    client: &'a Client,
    id: Option<&'a RawValue>,
    request: Request<'a>,
) -> Result<Stage<'a>> {
    if !client.session.is_trusted() && request.method != "server.authenticate" {
        return Err(NEEDS_TOKEN);
    }
    let mut methods = TABLE.iter();
    let Some(method) = methods.find(|method| method.name == request.method) else {
        return Err(Fault::UnknownMethod(excerpt(&request.method)));
    };
    let (daemon, session) = (&client.daemon, &client.session);
    let notices = client.takes_notifications.then_some(&client.outbox);
    let call = Admitted::new(daemon, session, notices, method, id, request.params)?;
    Ok(match method.lane {
        Lane::Prompt => Stage::Done(call.run()),
        Lane::Computing => Stage::Admitted(Box::new(call)),
    })
}

fn reserve(client: &Client, bytes: usize) -> Result<()> {
    client.daemon.registry.reserve(bytes, "writing the reply")
}

fn send(client: &Client, mut outcomes: Vec<(&RawValue, Result<Reply>)>, is_batch: bool) {
    if outcomes.is_empty() {
        return;
    }
    let size = |outcome: &Result<Reply>| outcome.as_ref().map_or(256, Reply::estimated_bytes);
    let sizes = outcomes
        .iter()
        .map(|(id, outcome)| id.get().len() + size(outcome));
    let mut bytes = sizes.sum();
    client.outbox.send_blocking(bytes, || {
        if bytes > SMALL_REPLY
            && let Err(fault) = reserve(client, bytes)
        {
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
        text
    });
}

#[cfg(test)]
mod tests;
