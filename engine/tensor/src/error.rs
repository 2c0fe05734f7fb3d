//! What can go wrong in a step. The caller knows the place in the file, and attaches it.

use std::fmt;

use crate::indices::IndexFault;

pub type Result<T> = std::result::Result<T, Error>;

/// Boxed, so that a `Result` on a hot path stays small.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug, PartialEq)]
struct Report {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ErrorKind {
    /// Bad maths, or an argument that makes no sense: Python's `RuntimeError`.
    Runtime,
    /// Bad use of indices; a `RuntimeError` too.
    Index(IndexFault),
    /// Python's `ValueError`.
    Value,
    NotImplemented,
    /// One of the [`Limits`](crate::Limits), or a fixed bound on the size of a result, was passed.
    Limit,
    Interrupted,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Report { kind, message: message.into(), hint: None }))
    }

    pub fn runtime(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Runtime, message)
    }

    pub fn not_implemented(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotImplemented, message)
    }

    /// Scripts print and compare messages, so those keep Cadabra's words and the detail goes here.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub fn prefixed(mut self, prefix: &str) -> Self {
        self.0.message.insert_str(0, prefix);
        self
    }

    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl From<cdbls_symmetry::TooManyArrangements> for Error {
    fn from(_: cdbls_symmetry::TooManyArrangements) -> Self {
        Self::new(ErrorKind::Limit, "A term has too many equally good arrangements of its indices.")
    }
}

/// Returns a formatted [`ErrorKind::Runtime`] error from the enclosing function.
#[macro_export]
macro_rules! bail {
    ($($format:tt)*) => {
        return Err($crate::Error::runtime(format!($($format)*)))
    };
}
