//! A result read back from JSON.

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{BOUND_FORMAT, FORMAT, Status};
use crate::{Decimal, Fingerprint, Objective};

/// What a `sched-result/1` text claims. Nothing in it has been checked.
///
/// Keys that tell how the run went, such as `stop` and `guarantee`, are not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// The instance that it speaks of.
    pub instance: Fingerprint,
    /// What was optimised.
    pub objective: Objective,
    /// What it says of its schedule.
    pub status: Status,
    /// The makespan, or the smallest load.
    pub value: Option<Decimal>,
    /// No schedule of whole jobs is said to be better than this.
    pub bound: Option<Decimal>,
    /// The gap between the two.
    pub gap_percent: Option<Decimal>,
    /// The places kept, if times were rounded on reading.
    pub rounded_to: Option<u32>,
    /// The machines in input order; empty without a schedule.
    pub machines: Vec<MachineEntry>,
    /// For each job an index into `machines`, or `None` if it is split.
    pub assignment: Vec<Option<usize>>,
    /// The jobs that are split.
    pub splits: Vec<Split>,
}

/// A machine as a [`Document`] lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MachineEntry {
    /// Its name.
    pub name: String,
    /// Its load.
    pub load: Decimal,
    /// The names of its whole jobs.
    pub jobs: Vec<String>,
    /// The names of the jobs of which it has a half.
    pub half_jobs: Vec<String>,
}

/// A job that two machines share equally.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Split {
    /// The job's index.
    pub job: usize,
    /// The machines' indices.
    pub machines: [usize; 2],
}

/// Why a text is not a [`Document`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DocumentError {
    /// The text is not a JSON object.
    #[error("not a JSON result: {0}")]
    Syntax(String),
    /// Its `format` is missing, or is that of another kind of file.
    #[error("not a result: its \"format\" should be \"{FORMAT}\", but is {}", match .0 {
        Some(found) => format!("\"{}\"", found.escape_debug()),
        None => "missing".into(),
    })]
    OtherFormat(Option<String>),
    /// It is a result in a format version that this program does not know.
    #[error(
        "the result has format \"{}\", but this version of sched reads only \"{FORMAT}\"; \
         a later version of sched may read it", .0.escape_debug()
    )]
    LaterVersion(String),
    /// It calls itself a result, but a key is missing or holds what it cannot.
    #[error("the result is malformed: {0}")]
    Invalid(String),
}

impl Document {
    /// Reads a result. Numbers are read as exact decimals, and unknown keys are passed over.
    ///
    /// A `sched-bound/1` document reads as a result with a bound and no schedule.
    pub fn from_json(json: &[u8]) -> Result<Self, DocumentError> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        let Head { format } = serde_json::from_slice(json)
            .map_err(|error| DocumentError::Syntax(error.to_string()))?;
        let body: serde_json::Result<Body> = match format {
            Some(format) if format == FORMAT => serde_json::from_slice(json),
            Some(format) if format == BOUND_FORMAT => {
                serde_json::from_slice::<BoundBody>(json).map(Body::from)
            }
            Some(format) if format.starts_with("sched-result/") => {
                return Err(DocumentError::LaterVersion(format));
            }
            other => return Err(DocumentError::OtherFormat(other)),
        };
        let body = body.map_err(|error| DocumentError::Invalid(error.to_string()))?;
        let instance = body.instance.parse().map_err(|_| {
            DocumentError::Invalid("its \"instance\" is not a fingerprint".to_owned())
        })?;
        let machines = body.machines.into_iter().map(|machine| MachineEntry {
            name: machine.name,
            load: machine.load.0,
            jobs: machine.jobs,
            half_jobs: machine.half_jobs,
        });
        Ok(Self {
            instance,
            objective: body.objective,
            status: body.status,
            value: body.value.map(|exact| exact.0),
            bound: body.bound.map(|exact| exact.0),
            gap_percent: body.gap_percent.map(|exact| exact.0),
            rounded_to: body.rounded_to,
            machines: machines.collect(),
            assignment: body.assignment,
            splits: body.splits,
        })
    }
}

/// Read first, because the rest may have another shape in another version.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Head {
    format: Option<String>,
}

#[derive(Deserialize)]
struct Body {
    instance: String,
    objective: Objective,
    status: Status,
    value: Option<Exact>,
    bound: Option<Exact>,
    gap_percent: Option<Exact>,
    rounded_to: Option<u32>,
    machines: Vec<MachineBody>,
    assignment: Vec<Option<usize>>,
    #[serde(default)]
    splits: Vec<Split>,
}

#[derive(Deserialize)]
struct BoundBody {
    instance: String,
    objective: Objective,
    bound: Option<Exact>,
    rounded_to: Option<u32>,
}

impl From<BoundBody> for Body {
    fn from(BoundBody { instance, objective, bound, rounded_to }: BoundBody) -> Self {
        Self {
            instance,
            objective,
            status: if bound.is_some() { Status::Unknown } else { Status::Infeasible },
            value: None,
            bound,
            gap_percent: None,
            rounded_to,
            machines: Vec::new(),
            assignment: Vec::new(),
            splits: Vec::new(),
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a machine")]
struct MachineBody {
    name: String,
    load: Exact,
    jobs: Vec<String>,
    #[serde(default)]
    half_jobs: Vec<String>,
}

/// A JSON number taken from its digits, never through a float.
struct Exact(Decimal);

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        text.parse().map(Self).map_err(|fault| D::Error::custom(format!("{text:.40} {fault}")))
    }
}
