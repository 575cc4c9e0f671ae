//! Ending the process from any thread at any moment, with no temporary file left behind.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::exit::Exit;

/// A list that only grows, so that reading it takes no lock and no memory. A name that is gone by
/// then does no harm, since each is random.
struct Temporary {
    path: PathBuf,
    next: OnceLock<Box<Temporary>>,
}

static TEMPORARIES: OnceLock<Box<Temporary>> = OnceLock::new();

/// Has [`now`] remove this file, if it is there.
pub fn remove_at_end(path: &Path) {
    let mut entry = Box::new(Temporary { path: path.to_owned(), next: OnceLock::new() });
    let mut end = &TEMPORARIES;
    while let Err(refused) = end.set(entry) {
        (entry, end) = (refused, &end.wait().next);
    }
}

/// Removes the temporary files, and ends the process.
pub fn now(exit: Exit) -> ! {
    for temporary in std::iter::successors(TEMPORARIES.get(), |entry| entry.next.get()) {
        let _ = std::fs::remove_file(&temporary.path);
    }
    untidily(exit)
}

/// Runs no destructor, not even those of C++, whose objects another thread may still be using.
pub fn untidily(exit: Exit) -> ! {
    #[cfg(unix)]
    signal_hook::low_level::exit(exit as i32);
    #[cfg(not(unix))]
    std::process::exit(exit as i32);
}
