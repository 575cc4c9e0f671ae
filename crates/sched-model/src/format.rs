use std::fmt;
use std::path::Path;

/// The name and version in the `format` key of a JSON instance.
pub(crate) const INSTANCE_TAG: &str = "sched-instance/1";

/// A way to lay out an instance in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each job and a column for each machine.
    Wide,
    /// A table with a row for each allowed pair: job, machine and time.
    Long,
    /// One time for each job, as a table or as pytest-split's `.test_durations`.
    List,
    /// A table with two machines and one or two times in each row.
    Edges,
    /// `sched-instance/1`, the only format that holds everything.
    Json,
    /// The benchmark of Fanjul-Peyro and Ruiz.
    Fanjul,
    /// The heterogeneous computing benchmark of Braun and others.
    Hcsp,
    /// The `p p_cmax` benchmark of identical machines.
    Pcmax,
    /// Divisions of goods from spliddit.org.
    Spliddit,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Wide,
        Self::Long,
        Self::List,
        Self::Edges,
        Self::Json,
        Self::Fanjul,
        Self::Hcsp,
        Self::Pcmax,
        Self::Spliddit,
    ];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wide => "wide",
            Self::Long => "long",
            Self::List => "list",
            Self::Edges => "edges",
            Self::Json => "json",
            Self::Fanjul => "fanjul",
            Self::Hcsp => "hcsp",
            Self::Pcmax => "pcmax",
            Self::Spliddit => "spliddit",
        }
    }

    /// The format with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What follows the last dot of a file's name, in lower case; `.test_durations` has one too.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}
