//! Why a request fails, in JSON-RPC's terms.

use jsonrpsee::types::{ErrorCode, ErrorObjectOwned};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Fault {
    Parse(String),
    InvalidRequest(String),
    UnknownMethod(String),
    Invalid(String),
    Internal(String),
    Unknown(String),
    Limit(String),
    /// A limit that the operator hears of.
    Memory(String),
    /// The attempt gave way for memory, and is to be made again. No client sees this.
    Crowded,
    Cancelled(&'static str),
    Unauthorised(&'static str),
    Storage(String),
}

pub(super) type Result<T, E = Fault> = std::result::Result<T, E>;

pub(super) const CANCELLED: Fault = Fault::Cancelled("the request was cancelled");
pub(super) const NEEDS_TOKEN: Fault =
    Fault::Unauthorised("not authorised: this daemon needs its token, through server.authenticate");

impl Fault {
    pub fn to_object(&self) -> ErrorObjectOwned {
        let standard =
            |code: ErrorCode, cause: &str| (code.code(), format!("{}: {cause}", code.message()));
        let (code, message) = match self {
            Self::Parse(cause) => standard(ErrorCode::ParseError, cause),
            Self::InvalidRequest(cause) => standard(ErrorCode::InvalidRequest, cause),
            Self::UnknownMethod(name) => standard(ErrorCode::MethodNotFound, name),
            Self::Internal(cause) => standard(ErrorCode::InternalError, cause),
            Self::Invalid(cause) => (ErrorCode::InvalidParams.code(), cause.clone()),
            Self::Unknown(cause) => (-32001, cause.clone()),
            Self::Limit(cause) | Self::Memory(cause) => (-32002, cause.clone()),
            Self::Crowded => (-32002, "other requests hold the memory".into()),
            Self::Cancelled(cause) => (-32003, (*cause).into()),
            Self::Unauthorised(cause) => (-32004, (*cause).into()),
            Self::Storage(cause) => (-32005, cause.clone()),
        };
        ErrorObjectOwned::owned(code, message, None::<()>)
    }

    /// Says which part of the request is at fault.
    pub fn within(self, part: impl std::fmt::Display) -> Self {
        match self {
            Self::Invalid(cause) => Self::Invalid(format!("{part}: {cause}")),
            Self::Limit(cause) => Self::Limit(format!("{part}: {cause}")),
            Self::Memory(cause) => Self::Memory(format!("{part}: {cause}")),
            other => other,
        }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.to_object().message())
    }
}

impl std::error::Error for Fault {}

impl From<schreier::Error> for Fault {
    fn from(error: schreier::Error) -> Self {
        match error {
            schreier::Error::Invalid(cause) => Self::Invalid(cause),
            schreier::Error::Limit(cause) => Self::Limit(cause),
            schreier::Error::Cancelled => CANCELLED,
            other => Self::Internal(other.to_string()),
        }
    }
}

/// Runs `job`, and turns a panic in it into a fault.
pub(super) fn contained<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(Fault::Internal(format!(
            "a bug in schreier: {}",
            text.unwrap_or("a panic")
        )))
    })
}

/// A client's text, short enough to repeat in a message.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.into(),
    }
}
