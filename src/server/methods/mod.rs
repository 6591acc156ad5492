//! The table of methods. An entry both checks a request's parameters and describes them to
//! `rpc.discover`, so the two cannot drift apart.

mod blocks;
mod chains;
mod elements;
mod fields;
mod handles;
mod openrpc;
mod service;
mod strong_sets;

use serde_json::value::RawValue;

use super::call::{Call, required};
use super::fault::{Fault, Result, excerpt};
use super::wire::envelope::Params;
use super::wire::reply::Reply;
pub(super) use fields::{Field, Kind};

pub(super) struct Method {
    pub name: &'static str,
    pub summary: &'static str,
    pub params: &'static [&'static [Field]],
    pub result: &'static [&'static [Field]],
    pub lane: Lane,
    pub run: fn(&Call) -> Result<Reply>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    /// Finishes before the connection's next request starts.
    Prompt,
    /// Runs beside later requests, and also takes [`fields::CONTROL`].
    Computing,
}

pub(super) fn all() -> impl Iterator<Item = &'static Method> {
    [
        service::METHODS,
        handles::METHODS,
        chains::METHODS,
        blocks::METHODS,
        elements::METHODS,
        strong_sets::METHODS,
    ]
    .into_iter()
    .flatten()
}

impl Method {
    pub fn params(&self) -> impl Iterator<Item = &'static Field> {
        let control = (self.lane == Lane::Computing).then_some(fields::CONTROL);
        self.params.iter().copied().chain(control).flatten()
    }

    pub fn results(&self) -> impl Iterator<Item = &'static Field> {
        let warning = (self.lane == Lane::Computing).then_some(fields::WARNING);
        self.result.iter().copied().chain(warning).flatten()
    }

    /// The parameters that were given a value other than null.
    pub fn check<'a>(&self, params: Params<'a>) -> Result<Vec<(&'static str, &'a RawValue)>> {
        let Params::Named(given) = params else {
            return Err(Fault::Invalid(format!(
                "{} takes named parameters, in an object",
                self.name
            )));
        };
        let mut checked = Vec::new();
        for (name, value) in given {
            let param = self
                .params()
                .find(|param| param.name == name)
                .ok_or_else(|| self.unknown(&name))?;
            if checked.iter().any(|&(earlier, _)| earlier == name) {
                return Err(Fault::Invalid(format!(
                    "the parameter {name} is given twice"
                )));
            }
            checked.push((param.name, value));
        }
        checked.retain(|(_, value)| value.get() != "null");
        for param in self.params().filter(|param| param.required) {
            required(
                param.name,
                checked.iter().find(|&&(name, _)| name == param.name),
            )?;
        }
        Ok(checked)
    }

    fn unknown(&self, name: &str) -> Fault {
        let known: Vec<_> = self.params().map(|param| param.name).collect();
        let known = if known.is_empty() {
            "none".into()
        } else {
            known.join(", ")
        };
        Fault::Invalid(format!(
            "unknown parameter {:?}: {} takes {known}",
            excerpt(name),
            self.name
        ))
    }
}
