//! The ways a computation can fail.

/// Why a computation gave no answer. Messages number points from 1, as GAP does.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or a value that the caller stated turned out to be false.
    #[error("{0}")]
    Invalid(String),
    /// The computation needs more than it is allowed.
    #[error("{0}")]
    Limit(String),
    /// The computation was cancelled, or passed its deadline. [`Control::stopped`] tells which.
    ///
    /// [`Control::stopped`]: crate::Control::stopped
    #[error("the computation was cancelled or timed out")]
    Cancelled,
}

/// The result of a computation.
pub type Result<T, E = Error> = std::result::Result<T, E>;
