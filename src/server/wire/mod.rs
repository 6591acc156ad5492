//! JSON in and out. Points are 1-based on the wire and 0-based everywhere else.

pub(super) mod arguments;
pub(super) mod envelope;
pub(super) mod kinds;
pub(super) mod options;
pub(super) mod permutation;
pub(super) mod read;
pub(super) mod reply;
