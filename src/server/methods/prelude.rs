//! What a file of methods is written with. The comments on the fields of parameters and results go
//! into the OpenRPC document.

pub use schemars::JsonSchema;
pub use serde::{Deserialize, Serialize};

pub(super) use crate::server::call::{Call, Decimal, NewHandle};
pub(super) use crate::server::fault::{Fault, Result};
pub(super) use crate::server::method::{Lane, Method, Takes};
pub use crate::server::wire::kinds::{
    Handle, Permutation, Permutations, Point, PointLists, Points,
};
pub(super) use crate::server::wire::options::choice;
pub use crate::server::wire::reply::Written;

/// No parameters, or an empty result.
#[derive(Deserialize, Serialize, JsonSchema)]
pub struct Nothing {}

#[derive(Deserialize, JsonSchema)]
pub struct OneGroup {
    /// The group.
    pub handle: Handle,
}

#[derive(Deserialize, JsonSchema)]
pub struct TwoGroups {
    /// The group.
    pub handle: Handle,
    /// The other group.
    pub other: Handle,
}

/// The fields of a result, followed by why it can be trusted.
#[derive(Serialize, JsonSchema)]
pub struct Justified<T> {
    #[serde(flatten)]
    fields: T,
    /// Whether the answer is certain, given what rests_on lists.
    proven: bool,
    /// The proof methods used.
    methods: Vec<String>,
    /// The caller's statements that the proof relies on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rests_on: Vec<String>,
}

impl<T> Justified<T> {
    pub fn by(evidence: &schreier::Evidence, fields: T) -> Self {
        Self {
            fields,
            proven: evidence.proven,
            methods: evidence.methods.clone(),
            rests_on: evidence.rests_on.clone(),
        }
    }

    pub fn proven_by(methods: Vec<String>, fields: T) -> Self {
        Self {
            fields,
            proven: true,
            methods,
            rests_on: Vec::new(),
        }
    }
}
