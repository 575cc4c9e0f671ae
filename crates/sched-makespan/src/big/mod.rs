//! Theorems 9 and 10: the ratio 5/3, once it is settled where the big jobs are.
//!
//! At a target T, a job is *big* on a machine if it takes at least 2T/3 there. Rounding adds less
//! than 2T/3 to a machine whose split jobs are not big. A machine known to have one big job has no
//! other above T/3, so rounding adds at most T/3 for the big job and T/3 for the rest. The choices
//! of an optimal schedule are feasible at the optimum, so the least target with a feasible case is
//! no higher.

mod cases;

use std::collections::BTreeSet;

use cases::{Cases, Choice, Subject, last_target_where_big};
use sched_model::{
    Fractional, Guarantee, Instance, Interrupt, Machine, Objective, Solution, Ticks,
};

use crate::algorithm::Rounded;
use crate::{Algorithm, MakespanError};

/// The most cases that are tried for one target.
const MOST_CASES: u64 = 1 << 16;

/// A schedule within 5/3 of the optimum, given which machines get a big job (Theorem 9).
///
/// In some optimal schedule, each machine in `big` must have a job that takes at least 2/3 of the
/// optimum, and none in `small` may. Both kinds are tried for up to 16 other machines. With any
/// hint the guarantee is conditional on it; the bound never is.
pub fn big_machines(
    instance: &Instance,
    big: &[Machine],
    small: &[Machine],
    interrupt: &Interrupt,
) -> Result<Solution, MakespanError> {
    let hints = hints(instance, big, small)?;
    let unknown = hints.iter().filter(|&&hint| hint == Choice::Open).count();
    check_unknown(unknown)?;
    let decide = |target| {
        let cases = Cases { instance, subject: Subject::Machines, target };
        Ok(cases.first_feasible(hints.clone(), interrupt)?)
    };
    let algorithm = Algorithm::BigMachines;
    algorithm.run(instance, &algorithm.relaxation(), interrupt, |plain, bound| {
        let reached = sched_round::round(instance, plain)?.value(Objective::Makespan);
        if unknown == hints.len() {
            return round(instance, least_feasible(instance, bound, reached, decide)?);
        }
        let rounded = round(instance, sweep(instance, bound, reached, decide)?)?;
        Ok(Rounded { guarantee: rounded.guarantee.conditional(), ..rounded })
    })
}

/// A schedule within 5/3 of the optimum, if few jobs are big on some machine (Theorem 10).
///
/// A job is big where it takes at least 2/3 of the target. A target with more than 65,536
/// placements of its big jobs is passed over. The instance is refused only if that target may be
/// the optimum.
pub fn big_jobs(instance: &Instance, interrupt: &Interrupt) -> Result<Solution, MakespanError> {
    let decide = |target| {
        let cases = Cases { instance, subject: Subject::Jobs, target };
        let open = vec![Choice::Open; instance.job_count()];
        let options = instance.jobs().map(|job| cases.placements(job).len() as u64);
        let options: Vec<_> = options.filter(|&count| count > 1).collect();
        let count = options.iter().copied().try_fold(1, u64::checked_mul);
        if count.is_some_and(|count| count <= MOST_CASES) {
            return Ok(cases.first_feasible(open, interrupt)?);
        }
        let refusal =
            MakespanError::TooManyBigJobs { jobs: options.len(), cases: count, limit: MOST_CASES };
        cases.relax(&open, interrupt)?.map_or(Ok(None), |_| Err(refusal))
    };
    let algorithm = Algorithm::BigJobs;
    algorithm.run(instance, &algorithm.relaxation(), interrupt, |plain, bound| {
        let reached = sched_round::round(instance, plain)?.value(Objective::Makespan);
        round(instance, least_feasible(instance, bound, reached, decide)?)
    })
}

pub(crate) fn check_unknown(unknown: usize) -> Result<(), MakespanError> {
    let few = unknown <= MOST_CASES.ilog2() as usize;
    few.then_some(()).ok_or(MakespanError::TooManyUnknown { unknown, limit: MOST_CASES })
}

fn hints(
    instance: &Instance,
    big: &[Machine],
    small: &[Machine],
) -> Result<Vec<Choice>, MakespanError> {
    let mut hints = vec![Choice::Open; instance.machine_count()];
    let big = big.iter().map(|&machine| (machine, Choice::BigOn(machine)));
    for (machine, choice) in big.chain(small.iter().map(|&machine| (machine, Choice::Small))) {
        let hint =
            hints.get_mut(machine.index()).ok_or(MakespanError::UnknownMachine(machine.index()))?;
        if ![Choice::Open, choice].contains(hint) {
            return Err(MakespanError::BigAndSmall(instance.machine_name(machine).into()));
        }
        *hint = choice;
    }
    Ok(hints)
}

/// The solution of a feasible case at a target, or `None` if every case is infeasible.
type Decision = Result<Option<Fractional>, MakespanError>;

/// A target with its solution.
type Found = (Ticks, Fractional);

fn round(instance: &Instance, (floor, fractional): Found) -> Result<Rounded, MakespanError> {
    Ok(Rounded {
        schedule: sched_round::round(instance, &fractional)?,
        guarantee: Guarantee::new(5, 3),
        floor,
    })
}

/// Bisects from `low` to `high` for a feasible target that is `low`, or follows a refuted one.
///
/// A target with too many big jobs is passed over. That is harmless if a higher one is refuted.
fn least_feasible(
    instance: &Instance,
    low: Ticks,
    high: Ticks,
    decide: impl Fn(Ticks) -> Decision,
) -> Result<Found, MakespanError> {
    let unit = instance.unit();
    let (mut low, mut end) = (low / unit, high / unit + 1);
    let (mut found, mut refusal) = (None, None);
    // The lowest target is often feasible, so it goes first.
    let mut target = low;
    while low < end {
        match decide(target * unit) {
            Ok(Some(fractional)) => (end, found) = (target, Some((target * unit, fractional))),
            Ok(None) => (low, refusal) = (target + 1, None),
            Err(error @ MakespanError::TooManyBigJobs { .. }) => {
                (low, refusal) = (target + 1, refusal.or(Some(error)));
            }
            Err(error) => return Err(error),
        }
        target = low + (end - low) / 2;
    }
    refusal.map_or(found.ok_or(MakespanError::HintsFitNoTarget), Err)
}

/// The least feasible target from `bound` on, under hints. A schedule meets `reached`.
///
/// What is big moves with the target, so feasibility is monotone only while the big pairs stay the
/// same. Each such stretch is tested at its end. In the last, no pair is big and `reached` is
/// passed.
fn sweep(
    instance: &Instance,
    bound: Ticks,
    reached: Ticks,
    decide: impl Fn(Ticks) -> Decision,
) -> Result<Found, MakespanError> {
    let unit = instance.unit();
    let times = instance.jobs().flat_map(|job| instance.times(job));
    let ends = times.map(|(_, time)| last_target_where_big(time) / unit * unit);
    let mut ends: BTreeSet<_> = ends.chain([reached]).filter(|&end| end >= bound).collect();
    ends.extend(ends.last().map(|last| last + unit));
    let mut low = bound;
    for end in ends {
        if decide(end)?.is_some() {
            return least_feasible(instance, low, end, decide);
        }
        low = end + unit;
    }
    Err(MakespanError::HintsFitNoTarget)
}
