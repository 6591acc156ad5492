//! One method: a function from a type of parameters to a type of result. The same types read the
//! request and describe it to `rpc.discover`, so the two cannot drift apart.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::call::Call;
use super::fault::Result;
use super::wire::arguments::{Arguments, field_names};
use super::wire::options::{ControlOptions, FormatOption, QueryOptions, TransientOption};
use super::wire::reply::Reply;

/// A method's function with the parameters of one request. It may be run more than once.
pub(super) type Job = Box<dyn Fn(&Call) -> Result<Reply>>;
pub(super) type Describe = fn(&mut SchemaGenerator) -> Schema;
type Prepare = Box<dyn Fn(&Arguments) -> Result<Job> + Send + Sync>;

pub(super) struct Method {
    pub name: &'static str,
    pub summary: &'static str,
    pub lane: Lane,
    /// All that it takes, in the order of positional parameters.
    pub params: Vec<&'static str>,
    /// The structs that have those for fields.
    pub param_schemas: Vec<Describe>,
    pub result_schema: Describe,
    pub prepare: Prepare,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    /// Finishes before the connection's next request starts.
    Prompt,
    /// Runs beside later requests, and takes `random_seed`, `time_limit` and `progress`.
    Computing,
}

/// Parameters that a method takes beside its own. They follow those, in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    /// `certainty` and the caller's statements, which `Call::query` reads.
    Query,
    /// `format`, for a result that holds permutations.
    Format,
    /// `transient`, for a result that holds new handles.
    Transient,
}

impl Method {
    /// The required fields of `P` must come first. New ones would shift the positions of those that
    /// `takes` names, so a released method gains none.
    pub fn new<P, R>(
        name: &'static str,
        summary: &'static str,
        lane: Lane,
        takes: &[Takes],
        run: fn(&Call, &P) -> Result<R>,
    ) -> Self
    where
        P: DeserializeOwned + JsonSchema + 'static,
        R: Serialize + JsonSchema + 'static,
    {
        let prepare = move |arguments: &Arguments| -> Result<Job> {
            let params: P = arguments.parse()?;
            Ok(Box::new(move |call| Ok(call.reply(&run(call, &params)?))))
        };
        let (params, param_schemas) = with_shared(fields::<P>(), lane, takes);
        Self {
            name,
            summary,
            lane,
            params,
            param_schemas,
            result_schema: R::json_schema,
            prepare: Box::new(prepare),
        }
    }
}

type Fields = (&'static [&'static str], Describe);

fn fields<P: DeserializeOwned + JsonSchema>() -> Fields {
    (field_names::<P>(), P::json_schema)
}

fn with_shared(own: Fields, lane: Lane, takes: &[Takes]) -> (Vec<&'static str>, Vec<Describe>) {
    let all = [
        Some(own),
        takes.contains(&Takes::Query).then(fields::<QueryOptions>),
        takes.contains(&Takes::Format).then(fields::<FormatOption>),
        (lane == Lane::Computing).then(fields::<ControlOptions>),
        (takes.contains(&Takes::Transient)).then(fields::<TransientOption>),
    ];
    let (names, schemas): (Vec<_>, Vec<_>) = all.into_iter().flatten().unzip();
    (names.concat(), schemas)
}
