//! The constructions that run only when asked for by name.

use super::{Algorithm, Group, Query, StabiliserChain};
use crate::{Control, Error, Result};

impl Group {
    /// `prefix` has no repeated point and none past the degree.
    pub(super) fn chain_from_paper(
        &self,
        algorithm: Algorithm,
        _prefix: &[u32],
        _query: &Query,
        _control: &Control,
    ) -> Result<StabiliserChain> {
        Err(Error::Invalid(format!("{algorithm:?} is not available")))
    }
}
