//! How a command ends.

use std::fmt::Display;

/// The exit codes, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    CheckFailed = 1,
    /// Also an output that cannot be written, and an instance too large for the memory.
    BadInput = 2,
    Infeasible = 3,
    NothingFound = 4,
    Interrupted = 130,
}

/// Bad usage or input, with the message for the user.
#[derive(Debug)]
pub struct Refusal(pub String);

pub type Result<T, E = Refusal> = std::result::Result<T, E>;

impl<E: std::error::Error> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

impl Refusal {
    /// A fault of this file or flag.
    pub fn of(subject: impl Display, cause: impl Display) -> Self {
        Self(format!("{subject}: {cause}"))
    }
}
