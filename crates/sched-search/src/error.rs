use std::io;

/// Why a search failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// The temporary file that holds a long proof failed.
    #[error("could not write the proof to a temporary file: {0}")]
    Storage(#[source] io::Error),
}
