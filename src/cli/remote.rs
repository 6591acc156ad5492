//! Computes in a running daemon, which numbers points from 1.

use std::time::{Duration, Instant};

use schreier::{BigUint, Control, Perm, from_decimal};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::args::Shared;
use super::composition::Composition;
use super::connection::{Connection, PROMPTLY};
use super::failure::Failure;
use super::progress::Watcher;
use super::question::Subject;
use super::solver::{Base, BlockRequest, Finding, Solver};
use crate::server::packed;

/// One request for membership carries at most this many elements, and about this many points.
const ELEMENTS_A_REQUEST: usize = 256;
const POINTS_A_REQUEST: usize = 1 << 22;

/// Holds a handle until it is dropped.
pub(super) struct Remote<'a> {
    daemon: &'a mut Connection,
    handle: String,
    args: &'a Shared,
    watcher: Option<Watcher>,
    deadline: Option<Instant>,
    lost: bool,
}

impl<'a> Remote<'a> {
    pub fn create(
        daemon: &'a mut Connection,
        subject: &Subject,
        args: &'a Shared,
        watcher: Option<Watcher>,
        deadline: Option<Instant>,
    ) -> Result<Self, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            handle: String,
        }
        // Transient, so that Ctrl-C leaves no handle behind.
        let mut params = json!({"degree": subject.degree, "transient": true});
        params["generators"] = subject.group.generators().iter().map(packed).collect();
        let patience = args.time_limit.map(|limit| limit + PROMPTLY);
        let Reply { handle } = daemon.call("group.create", params, patience, None)?;
        Ok(Self {
            daemon,
            handle,
            args,
            watcher,
            deadline,
            lost: false,
        })
    }

    fn ask<T: DeserializeOwned>(
        &mut self,
        method: &str,
        mut params: Value,
        patience: Option<Duration>,
    ) -> Result<T, Failure> {
        let left = (self.deadline).map(|end| end.saturating_duration_since(Instant::now()));
        let limit = left.into_iter().chain(patience).min();
        if limit.is_some_and(|limit| limit.is_zero()) {
            return Err(schreier::Error::Cancelled.into());
        }
        params["handle"] = self.handle.as_str().into();
        params["random_seed"] = self.args.seed.into();
        params["progress"] = self.watcher.is_some().into();
        if let Some(limit) = limit {
            params["time_limit"] = limit.as_secs_f64().into();
        }
        let silence = limit.map(|limit| limit + PROMPTLY);
        let reply = (self.daemon).call(method, params, silence, self.watcher.as_ref());
        self.lost = matches!(reply, Err(Failure::Daemon(_)));
        reply
    }

    fn certainty(&self) -> &'static str {
        match self.args.probable {
            true => "probable",
            false => "proven",
        }
    }
}

impl Solver for Remote<'_> {
    fn order(&mut self, patience: Option<Duration>) -> Result<Finding<BigUint>, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            order: String,
            proven: bool,
            #[serde(default)]
            methods: Vec<String>,
        }
        let reply: Reply = self.ask(
            "group.order",
            json!({"certainty": self.certainty()}),
            patience,
        )?;
        let garbled = |_| Failure::Daemon("the daemon's order is not a number".into());
        Ok(Finding {
            value: from_decimal(&reply.order, &Control::new()).map_err(garbled)?,
            proven: reply.proven,
            methods: reply.methods,
        })
    }

    fn contains(&mut self, perms: &[Perm]) -> Result<Finding<Vec<bool>>, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            members: Vec<bool>,
            proven: bool,
        }
        let degree = perms.iter().map(Perm::degree).max().unwrap_or(0);
        let count = (POINTS_A_REQUEST / degree.max(1)).clamp(1, ELEMENTS_A_REQUEST);
        let mut found = Finding {
            value: Vec::new(),
            proven: true,
            methods: Vec::new(),
        };
        for some in perms.chunks(count) {
            let mut params = json!({"certainty": self.certainty()});
            params["permutations"] = some.iter().map(packed).collect();
            let reply: Reply = self.ask("group.contains", params, None)?;
            found.value.extend(reply.members);
            found.proven &= reply.proven;
        }
        Ok(found)
    }

    fn base(&mut self, patience: Option<Duration>) -> Result<Base, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            base: Vec<u32>,
            orbit_lengths: Vec<usize>,
        }
        let params = json!({"certainty": self.certainty(), "with_generators": false});
        let reply: Reply = self.ask("group.sgs", params, patience)?;
        Ok(Base {
            points: from_wire(reply.base),
            orbit_lengths: reply.orbit_lengths,
        })
    }

    fn composition(&mut self) -> Result<Composition, Failure> {
        self.ask("group.composition_factors", json!({}), None)
    }

    fn is_primitive(&mut self, points: Option<Vec<u32>>) -> Result<bool, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            primitive: bool,
        }
        let reply: Reply = self.ask("group.is_primitive", acting_on(points), None)?;
        Ok(reply.primitive)
    }

    fn blocks(
        &mut self,
        request: BlockRequest,
        points: Option<Vec<u32>>,
    ) -> Result<Vec<Vec<u32>>, Failure> {
        #[derive(Deserialize)]
        struct Reply {
            blocks: Vec<Vec<u32>>,
        }
        let (mut method, mut params) = ("group.blocks", acting_on(points));
        match request {
            BlockRequest::Minimal => {}
            BlockRequest::Together(seed) => params["seed"] = to_wire(&seed),
            BlockRequest::Maximal(seed) => {
                params["kind"] = "maximal".into();
                if !seed.is_empty() {
                    params["seed"] = to_wire(&seed);
                }
            }
            BlockRequest::Through(point) => {
                (method, params["point"]) = ("group.minimal_blocks", (point + 1).into());
            }
        }
        let reply: Reply = self.ask(method, params, None)?;
        Ok(reply.blocks.into_iter().map(from_wire).collect())
    }
}

impl Drop for Remote<'_> {
    fn drop(&mut self) {
        if !self.lost {
            // The answer stands even if the daemon has gone since.
            let _ = (self.daemon).tell("group.release", json!({"handle": self.handle}));
        }
    }
}

fn acting_on(points: Option<Vec<u32>>) -> Value {
    points.map_or_else(|| json!({}), |points| json!({"points": to_wire(&points)}))
}

fn to_wire(points: &[u32]) -> Value {
    points.iter().map(|point| point + 1).collect()
}

fn from_wire(points: Vec<u32>) -> Vec<u32> {
    let shifted = points.into_iter().map(|point| point.saturating_sub(1));
    shifted.collect()
}
