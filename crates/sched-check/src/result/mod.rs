//! Decides whether a result is right, by recomputing every number in it from the instance.

use std::io::BufRead;

use sched_model::certificate::Claim;
use sched_model::report::{
    Document, GAP_PLACES, PlacementError, Placements, Report, Status, gap_percent,
};
use sched_model::{
    Decimal, Fingerprint, HalfSchedule, Instance, Job, Machine, Objective, Outcome, ScheduleError,
    Solution,
};

use crate::{VerifyError, verify};

/// What a check has confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmed {
    /// The value of the schedule, if there is one.
    pub value: Option<Decimal>,
    /// The number of jobs that the schedule splits in two.
    pub splits: usize,
    /// What the certificate proves, if one was given. It may be more than the result claims.
    pub proved: Option<Claim>,
}

impl Confirmed {
    /// Whether the schedule has whole jobs only, and meets the proved bound.
    pub fn is_optimal(&self) -> bool {
        let bound = self.proved.and_then(|claim| claim.bound);
        self.splits == 0 && bound.is_some() && self.value == bound
    }
}

/// Why a result was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The result is for another instance.
    #[error(
        "fingerprint mismatch: the result is for instance {claimed}, but this is {actual}; \
         the times or the constraints differ"
    )]
    #[non_exhaustive]
    OtherInstance {
        /// The fingerprint in the result.
        claimed: Fingerprint,
        /// The fingerprint of the instance.
        actual: Fingerprint,
    },
    /// The assignment breaks a constraint.
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    /// A table of names gives no valid schedule.
    #[error(transparent)]
    Placement(#[from] PlacementError),
    /// The result states something that is not so.
    #[error("{cause}")]
    #[non_exhaustive]
    Untrue {
        /// What it is, in words.
        cause: String,
    },
    /// The certificate does not prove its own claim.
    #[error("the certificate does not hold: {0}")]
    Proof(#[from] VerifyError),
    /// The result claims what no certificate was given for, or more than the one given proves.
    #[error("{cause}")]
    #[non_exhaustive]
    Unproved {
        /// What it is, in words.
        cause: String,
    },
}

/// Checks a result against its instance and, if there is one, a certificate against both.
///
/// Without a certificate the bound stays unchecked, and a result with no schedule fails, since
/// nothing in it can be confirmed.
pub fn check_result(
    instance: &Instance,
    result: &Document,
    certificate: Option<&mut dyn BufRead>,
) -> Result<Confirmed, CheckError> {
    let (claimed, actual) = (result.instance, instance.fingerprint());
    if claimed != actual {
        return Err(CheckError::OtherInstance { claimed, actual });
    }
    let scheduled = matches!(result.status, Status::Optimal | Status::Feasible);
    let outcome = if scheduled { outcome(halves(instance, result)?) } else { Outcome::Unknown };
    let mut solution = Solution::new(result.objective, "", outcome);
    if let Some(bound) = result.bound {
        let no_load = || untrue(format!("the bound {bound} is finer or larger than any load"));
        solution.bound = Some(instance.ticks(bound).ok_or_else(no_load)?);
    }
    let report = Report::new(instance, &solution);
    if scheduled {
        check_machines(&report, result)?;
    } else if !(result.machines().is_empty() && result.assignment().len() == 0) {
        return Err(untrue(format!("the status is {}, yet there is a schedule", result.status)));
    }
    check_summary(&report, result)?;

    let proved = match certificate {
        Some(text) => Some(establishes(verify(instance, text)?, result)?),
        None if scheduled => None,
        None => {
            let cause = "the result has no schedule, so only a certificate can confirm it";
            return Err(CheckError::Unproved { cause: cause.to_owned() });
        }
    };
    Ok(Confirmed { value: report.value(), splits: result.splits().len(), proved })
}

/// Checks a schedule given by names, which claims no number, and perhaps a bound to go with it.
pub fn check_placements(
    instance: &Instance,
    objective: Objective,
    placements: &Placements,
    certificate: Option<&mut dyn BufRead>,
) -> Result<Confirmed, CheckError> {
    let schedule = placements.schedule(instance)?;
    let value = instance.decimal(schedule.doubled_value(objective)).half();
    let proved = certificate.map(|text| verify(instance, text)).transpose()?;
    proved.map(|claim| speaks_of(claim, objective)).transpose()?;
    Ok(Confirmed { value: Some(value), splits: schedule.splits().count(), proved })
}

fn untrue(what: impl Into<String>) -> CheckError {
    CheckError::Untrue { cause: what.into() }
}

fn outcome(halves: HalfSchedule) -> Outcome {
    halves.to_whole().map_or(Outcome::Halved(halves), Outcome::Scheduled)
}

/// The schedule that `assignment` and `splits` describe.
fn halves(instance: &Instance, result: &Document) -> Result<HalfSchedule, CheckError> {
    let mut places: Vec<_> = result.assignment().map(|on| on.map(|on| [on; 2])).collect();
    for split in result.splits() {
        match places.get_mut(split.job) {
            Some(place @ None) if split.machines[0] != split.machines[1] => {
                *place = Some(split.machines);
            }
            _ => {
                return Err(untrue(format!(
                    "job index {} must be null in the assignment, and split once between two machines",
                    split.job
                )));
            }
        }
    }
    let halves = places.into_iter().enumerate().map(|(job, place)| {
        let unplaced = || untrue(format!("job index {job} is neither assigned nor split"));
        Ok(place.ok_or_else(unplaced)?.map(Machine::new))
    });
    Ok(HalfSchedule::new(instance, halves.collect::<Result<_, CheckError>>()?)?)
}

fn check_machines(report: &Report, result: &Document) -> Result<(), CheckError> {
    let instance = report.instance();
    let (listed, count) = (result.machines().len(), instance.machine_count());
    if listed != count {
        return Err(untrue(format!("{listed} machines are listed, but the instance has {count}")));
    }
    for (machine, entry) in instance.machines().zip(result.machines()) {
        let name = instance.machine_name(machine);
        let fault = |what| untrue(format!("machine \"{}\" {what}", name.escape_debug()));
        if entry.name() != name {
            return Err(fault(format!("is listed as \"{}\"", entry.name().escape_debug())));
        }
        let load = report.load(machine);
        if entry.load() != load {
            return Err(fault(format!(
                "has a load of {load}, but the result says {}",
                entry.load()
            )));
        }
        if !same_jobs(instance, report.jobs(machine), entry.jobs())
            || !same_jobs(instance, report.half_jobs(machine), entry.half_jobs())
        {
            return Err(fault("lists other jobs than the assignment gives it".to_owned()));
        }
    }
    Ok(())
}

fn same_jobs<'a>(
    instance: &Instance,
    jobs: &[Job],
    listed: impl Iterator<Item = &'a str> + Clone,
) -> bool {
    use itertools::{Itertools, equal};
    let names = || jobs.iter().map(|&job| instance.job_name(job));
    let listed = || listed.clone();
    equal(names(), listed()) || equal(names().sorted_unstable(), listed().sorted_unstable())
}

fn check_summary(report: &Report, result: &Document) -> Result<(), CheckError> {
    let solution = report.solution();
    agree("value", result.value, report.value())?;
    let rounded_to = |places: Option<u32>| places.map(|places| Decimal::from(u64::from(places)));
    // Exact times may have been saved after rounding, so only a left-out rounding is a fault.
    if report.instance().rounded_to().is_some() {
        let actual = rounded_to(report.instance().rounded_to());
        agree("rounded_to", rounded_to(result.rounded_to), actual)?;
    }
    if let (Some(value), Some(bound)) = (solution.value(), solution.bound) {
        if solution.objective.is_better(value, bound) {
            let [value, bound] = [value, bound].map(|ticks| report.instance().decimal(ticks));
            return Err(untrue(format!("the value {value} is better than the bound {bound}")));
        }
        if result.status == Status::Optimal && value != bound {
            return Err(untrue("the status is optimal, but the value does not meet the bound"));
        }
        // Another writer may round the gap up to fewer places.
        let stated = |places| Some(gap_percent(value, bound, places)) == result.gap_percent;
        if (0..=GAP_PLACES).any(stated) {
            return Ok(());
        }
    } else if result.status == Status::Optimal {
        return Err(untrue("the status is optimal, which takes whole jobs and a bound"));
    } else if result.status == Status::Infeasible {
        agree("bound", result.bound, None)?;
    }
    agree("gap_percent", result.gap_percent, report.gap_percent())
}

fn agree(key: &str, stated: Option<Decimal>, actual: Option<Decimal>) -> Result<(), CheckError> {
    if stated == actual {
        return Ok(());
    }
    let [stated, actual] = [stated, actual].map(|it| it.map_or("null".into(), |it| it.to_string()));
    Err(untrue(format!("the result gives {key} as {stated}, but it is {actual}")))
}

/// A proof of infeasibility holds for both objectives; a bound for its own.
fn speaks_of(claim: Claim, objective: Objective) -> Result<(), CheckError> {
    if claim.bound.is_some() && claim.objective != objective {
        let cause = format!("the certificate bounds {}, not {objective}", claim.objective);
        return Err(CheckError::Unproved { cause });
    }
    Ok(())
}

fn establishes(claim: Claim, result: &Document) -> Result<Claim, CheckError> {
    speaks_of(claim, result.objective)?;
    let cause = match (claim.bound, result.bound) {
        (None, _) => return Ok(claim),
        (Some(proved), _) if result.status == Status::Infeasible => {
            format!("the certificate proves a bound of {proved}, not that there is no schedule")
        }
        (Some(_), None) => "the result has no bound for the certificate to establish".to_owned(),
        (Some(proved), Some(bound)) if result.objective.is_better(proved, bound) => {
            format!("the certificate proves a bound of {proved}, but the result claims {bound}")
        }
        (Some(_), Some(_)) => return Ok(claim),
    };
    Err(CheckError::Unproved { cause })
}

#[cfg(test)]
mod tests;
