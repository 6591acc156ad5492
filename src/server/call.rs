//! One request as its method sees it: its long parameters, its groups, and its means of stopping.

use std::cell::RefCell;
use std::sync::Arc;

use schemars::JsonSchema;
use schreier::{BigUint, Certainty, Control, Group, Perm, Query};
use serde::Serialize;

use super::daemon::Daemon;
use super::fault::{Fault, Result};
use super::memory::Turn;
use super::registry::{Target, Watcher};
use super::session::Session;
use super::wire::arguments::Arguments;
use super::wire::envelope::id_key;
use super::wire::kinds::{
    Handle, Order, Permutation, Permutations, Placed, Point, PointLists, Points, RequestId,
};
use super::wire::options::{ControlOptions, FormatOption, QueryOptions, TransientOption};
use super::wire::read::{Reader, read_order};
use super::wire::reply::{Reply, Writable, Writer, Written};

/// What a request has been given, checked as far as that is quick.
pub(super) struct Given<'a> {
    arguments: Arguments<'a>,
    /// What each handle stands for, by its place.
    pub targets: Vec<(usize, Target)>,
    pub control: ControlOptions,
    query: QueryOptions,
    format: FormatOption,
    pub transient: bool,
}

pub(super) struct Call<'a> {
    pub daemon: &'a Daemon,
    pub session: &'a Session,
    /// For the library's functions: it cancels, reports progress and keeps to the memory limit.
    pub control: Control,
    given: &'a Given<'a>,
    turn: &'a Turn,
    watcher: &'a Watcher,
    writer: Writer,
    /// The handles made so far.
    pub issued: RefCell<Vec<String>>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct NewHandle {
    /// A new handle.
    pub handle: String,
    /// The number of points.
    pub degree: usize,
}

#[derive(Serialize, JsonSchema)]
#[schemars(extend("pattern" = "^[0-9]+$"))]
pub(super) struct Decimal(pub String);

/// A list of permutations, and the largest point that any of them was written with.
pub(super) struct PermList {
    pub perms: Vec<Perm>,
    pub degree: usize,
}

impl<'a> Given<'a> {
    /// The method's own parameters must have been parsed, which finds the handles among them.
    pub fn new(daemon: &Daemon, arguments: Arguments<'a>) -> Result<Self> {
        let find = |place| Ok((place, daemon.registry.find(&arguments.handle_at(place)?)?));
        let targets = arguments.handles().into_iter().map(find);
        Ok(Self {
            targets: targets.collect::<Result<_>>()?,
            control: arguments.parse()?,
            query: arguments.parse()?,
            format: arguments.parse()?,
            transient: arguments.parse::<TransientOption>()?.transient,
            arguments,
        })
    }
}

impl<'a> Call<'a> {
    pub fn new(
        daemon: &'a Daemon,
        session: &'a Session,
        given: &'a Given<'a>,
        turn: &'a Turn,
        watcher: &'a Watcher,
    ) -> Self {
        Self {
            daemon,
            session,
            control: turn.control(),
            given,
            turn,
            watcher,
            writer: Writer::new(given.format.format),
            issued: RefCell::default(),
        }
    }

    /// The value of a parameter, or of an `Option` of one. Points are 0-based from here on.
    pub fn read<T: Readable>(&self, param: T) -> Result<T::Value> {
        param.read(self)
    }

    pub fn target(&self, handle: Handle) -> &Target {
        let mut targets = self.given.targets.iter();
        let found = targets.find(|(place, _)| *place == handle.place());
        &found.expect("every handle was looked up").1
    }

    /// The group as it is, which may not have been proven.
    pub fn group(&self, handle: Handle) -> Result<Arc<Group>> {
        self.group_of(self.target(handle))
    }

    pub fn group_of(&self, target: &Target) -> Result<Arc<Group>> {
        target.entry.group(self.turn, &self.control)
    }

    /// The group, with its proof made first if `query` is going to need one. That proof is shared
    /// with every request that waits for it, and goes on for as long as one of them does.
    pub fn settled(&self, handle: Handle, query: &Query) -> Result<Arc<Group>> {
        let (group, entry) = (self.group(handle)?, &self.target(handle).entry);
        if query.certainty == Certainty::Proven
            && !states_something(query)
            && entry.proven_order().is_none()
        {
            let (threads, turn) = (&self.daemon.threads, self.turn.for_a_proof());
            entry.prove(threads, &group, query, turn, &self.control, self.watcher)?;
        }
        Ok(group)
    }

    pub fn seed(&self) -> u64 {
        self.given.control.random_seed
    }

    /// The seed, and with `Takes::Query` how sure the answer must be and what the caller states.
    pub fn query(&self) -> Result<Query> {
        let (mut query, given) = (Query::default(), &self.given.query);
        query.certainty = given.certainty.into();
        query.seed = self.seed();
        if let Some(bound) = given.error_bound {
            if !(1e-300..1.0).contains(&bound) {
                return Err(Fault::Invalid(
                    "error_bound: expected a number from 1e-300 to below 1".into(),
                ));
            }
            query.error_bits = (-bound.log2()).ceil() as u32;
        }
        query.stated_order = self.read(given.order)?;
        query.stated_order_bound = self.read(given.order_bound)?;
        query.stated_base = self.read(given.known_base)?;
        Ok(query)
    }

    /// Points or permutations for the result, on the points of the request's first group.
    pub fn write<T: Writable>(&self, value: T) -> Written<T::Kind> {
        let first = self.given.targets.first();
        self.write_on(first.map_or(0, |(_, target)| target.degree), value)
    }

    /// Arrays of images will cover at least `degree` points.
    pub fn write_on<T: Writable>(&self, degree: usize, value: T) -> Written<T::Kind> {
        self.writer.hold(value, degree)
    }

    /// The order of one of the request's groups is not converted again.
    pub fn decimal(&self, number: &BigUint) -> Result<Decimal> {
        let mut entries = self.given.targets.iter().map(|(_, target)| &target.entry);
        Ok(Decimal(
            match entries.find_map(|entry| entry.order_if(number)) {
                Some(known) => known.decimal.clone(),
                None => schreier::to_decimal(number, &self.control)?,
            },
        ))
    }

    pub fn reply(&self, result: &impl Serialize) -> Reply {
        self.writer.reply(result)
    }

    /// Gives `group` a handle on at least `degree` points. Its proven order, if it has one, is
    /// stored with it.
    pub fn register(&self, group: Group, degree: usize) -> Result<NewHandle> {
        self.issue(self.daemon.registry.shelve(group, degree, &self.control)?)
    }

    pub fn issue(&self, target: Target) -> Result<NewHandle> {
        let (degree, owner) = (
            target.degree,
            self.given.transient.then(|| self.session.owner()),
        );
        let handle = self.daemon.registry.issue(target, owner)?;
        self.issued.borrow_mut().push(handle.clone());
        Ok(NewHandle { handle, degree })
    }

    fn reader(&self) -> Reader<'_> {
        Reader {
            limits: &self.daemon.limits,
            turn: self.turn,
        }
    }

    /// Reads a parameter's JSON, and names it in any fault.
    fn named<T>(&self, param: impl Placed, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let (name, json) = self.given.arguments.at(param.place());
        read(json).map_err(|fault| fault.within(name))
    }
}

pub(super) fn states_something(query: &Query) -> bool {
    query.stated_order.is_some()
        || query.stated_order_bound.is_some()
        || query.stated_base.is_some()
}

/// What `Call::read` takes, and what it gives for that.
pub(super) trait Readable {
    type Value;

    fn read(self, call: &Call) -> Result<Self::Value>;
}

impl<T: Readable> Readable for Option<T> {
    type Value = Option<T::Value>;

    fn read(self, call: &Call) -> Result<Self::Value> {
        self.map(|param| param.read(call)).transpose()
    }
}

macro_rules! readable {
    ($($kind:ty => $value:ty: |$call:ident, $param:ident| $read:expr;)*) => {$(
        impl Readable for $kind {
            type Value = $value;

            fn read(self, $call: &Call) -> Result<$value> {
                let $param = self;
                $read
            }
        }
    )*};
}

readable! {
    Handle => String: |call, param| call.given.arguments.handle_at(param.place());
    RequestId => String: |call, param| call.named(param, |json| Ok(id_key(json)));
    Order => BigUint: |call, param| call.named(param, |json| read_order(json, &call.control));
    Point => u32: |call, param| call.named(param, |json| call.reader().point(json));
    Points => Vec<u32>: |call, param| call.named(param, |json| call.reader().points(json));
    PointLists => Vec<Vec<u32>>: |call, param| call.named(param, |json| call.reader().point_lists(json));
    Permutation => Perm: |call, param| call.named(param, |json| call.reader().permutation(json));
    Permutations => PermList: |call, param| {
        let (name, json) = call.given.arguments.at(param.place());
        let item = name.strip_suffix('s').unwrap_or(name);
        let (perms, degree) = call.reader().permutations(json, item)?;
        Ok(PermList { perms, degree })
    };
}
