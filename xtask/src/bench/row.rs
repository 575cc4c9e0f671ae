//! One run of one solver on one instance.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sched_model::{Decimal, Objective};
use serde::{Deserialize, Serialize};

use super::suite::Case;

pub const SCHED: &str = "sched";

#[derive(Serialize, Deserialize)]
#[serde(remote = "Objective", rename_all = "lowercase")]
pub enum ObjectiveName {
    Makespan,
    MaxMin,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub file: String,
    #[serde(with = "ObjectiveName")]
    pub objective: Objective,
    pub solver: String,
    pub limit: Option<f64>,
    #[serde(with = "exact")]
    pub best: Option<Decimal>,
    /// As `sched check` recomputed it; `None` without a valid schedule.
    #[serde(with = "exact")]
    pub value: Option<Decimal>,
    pub bound: Option<f64>,
    /// By a checked certificate for `sched`; by its own word for a peer.
    pub proved: bool,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub peak_mb: Option<f64>,
    pub check_seconds: Option<f64>,
    pub certificate_bytes: Option<u64>,
    /// What went wrong, if the run failed or its answer did not pass the check.
    pub fault: Option<String>,
}

impl Row {
    pub fn new(case: &Case, solver: &str, limit: Option<f64>) -> Self {
        let (file, solver) = (case.name.clone(), solver.to_owned());
        Self { file, objective: case.objective, solver, limit, best: case.best, ..Self::default() }
    }

    pub fn case(&self) -> (&str, Objective) {
        (&self.file, self.objective)
    }

    pub fn repeats(&self, other: &Self) -> bool {
        self.case() == other.case() && self.contestant() == other.contestant()
    }

    /// The solver with its limit.
    pub fn contestant(&self) -> String {
        let limit = self.limit.map(|limit| format!(" at {limit} s"));
        format!("{}{}", self.solver, limit.unwrap_or_default())
    }

    /// The folder that holds the file.
    pub fn family(&self) -> Option<&str> {
        self.file.split_once('/').map(|(folder, _)| folder)
    }

    /// Whether there is a schedule, and `other` is none or no better.
    pub fn is_no_worse_than(&self, other: Option<Decimal>) -> bool {
        self.value.is_some_and(|value| other.is_none_or(|it| !self.objective.is_better(it, value)))
    }

    pub fn reaches_best(&self) -> bool {
        self.best.is_some() && self.is_no_worse_than(self.best)
    }

    /// How much worse than the best the value is, in percent; negative if it is better.
    pub fn excess_percent(&self) -> Option<f64> {
        let (value, best) = (self.value?.to_f64(), self.best?.to_f64());
        let worse_by = match self.objective {
            Objective::Makespan => value - best,
            Objective::MaxMin => best - value,
        };
        Some(percent(worse_by, if best > 0.0 { best } else { value }))
    }

    pub fn gap_percent(&self) -> Option<f64> {
        let (value, bound) = (self.value?.to_f64(), self.bound?);
        Some(percent((value - bound).abs(), value.max(bound)))
    }
}

fn percent(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { 100.0 * part / whole }
}

pub fn or_dash(value: Option<impl fmt::Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:<30} {:<16} value {:<9} best {:<9} bound {:<9} {:>6.2} s {}",
            self.file,
            self.contestant(),
            or_dash(self.value),
            or_dash(self.best),
            or_dash(self.bound.map(|bound| (bound * 1e6).round() / 1e6)),
            self.seconds,
            if self.proved { "proved" } else { "" },
        )?;
        self.fault.iter().try_for_each(|fault| write!(f, " FAULT: {fault}"))
    }
}

/// A peer's fault is only reported; one of `sched` fails the task.
pub fn ensure_no_faults(rows: &[Row]) -> Result<()> {
    let faults = rows.iter().filter(|row| row.solver == SCHED && row.fault.is_some()).count();
    ensure!(faults == 0, "{faults} runs of sched failed or did not pass the check");
    Ok(())
}

pub fn read(path: &Path) -> Result<Vec<Row>> {
    let rows = csv::Reader::from_path(path).and_then(|table| table.into_deserialize().collect());
    rows.with_context(|| format!("cannot read {}", path.display()))
}

/// A CSV file that gets each row at once, so that a run cut short loses nothing.
pub struct RowFile {
    path: PathBuf,
    table: csv::Writer<File>,
}

impl RowFile {
    pub fn create(path: PathBuf) -> Result<Self> {
        let table = csv::Writer::from_path(&path);
        Ok(Self { table: table.with_context(|| format!("cannot write {}", path.display()))?, path })
    }

    pub fn push(&mut self, row: &impl Serialize) -> Result<()> {
        self.table.serialize(row)?;
        Ok(self.table.flush()?)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Decimals as their digits.
mod exact {
    use sched_model::Decimal;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<S: Serializer>(number: &Option<Decimal>, out: S) -> Result<S::Ok, S::Error> {
        number.map(|number| number.to_string()).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(text: D) -> Result<Option<Decimal>, D::Error> {
        Option::<String>::deserialize(text)?
            .map(|it| it.parse().map_err(de::Error::custom))
            .transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worse_follows_the_objective() {
        let row = |objective| Row {
            objective,
            best: Some(200.into()),
            value: Some(201.into()),
            ..Row::default()
        };
        let (makespan, maxmin) = (row(Objective::Makespan), row(Objective::MaxMin));
        assert_eq!((makespan.excess_percent(), maxmin.excess_percent()), (Some(0.5), Some(-0.5)));
        assert!(!makespan.is_no_worse_than(makespan.best) && maxmin.is_no_worse_than(maxmin.best));
        assert!(makespan.is_no_worse_than(None) && !Row::default().is_no_worse_than(None));
    }
}
