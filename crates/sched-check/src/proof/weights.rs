//! The rule for multipliers on the assignment LP.
//!
//! Multiply each machine's rows (load, job count, cuts) by their multipliers and add them up. A
//! schedule that meets the target then spends at most a *budget*, while each job spends at least
//! its cheapest pair. If those cheapest pairs cost more than the budget, there is no such schedule.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use sched_model::certificate::{Cut, JobSet, Weights};
use sched_model::{Job, Machine, Objective};

use super::ProofError;
use super::error::{require, within};
use super::target::{Target, counts_that_fit, cut_off};

const MOST_WEIGHT: i64 = 1 << 40;
/// The most pairs and cut terms that one step may make the checker visit.
const MOST_VISITS: u64 = 1 << 32;

/// How a machine charges for a job.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tariff {
    weight: i64,
    count: i64,
    /// The threshold and multiplier of each cut on long jobs.
    surcharges: Vec<(u64, i64)>,
    room: i64,
}

impl Tariff {
    /// `None` if the job cannot be on the machine even alone.
    #[inline]
    fn cost(&self, size: i64) -> Option<i128> {
        let surcharges = self.surcharges.iter().filter(|&&(from, _)| size as u64 >= from);
        (size <= self.room.max(0)).then(|| {
            i128::from(self.weight) * i128::from(cut_off(size, self.room))
                + i128::from(self.count)
                + surcharges.map(|&(_, weight)| i128::from(weight)).sum::<i128>()
        })
    }
}

/// What listed cuts add to the cost of a pair.
type Extras = BTreeMap<Job, BTreeMap<Machine, i128>>;

pub(super) fn refute(target: &Target, weights: &Weights) -> Result<(), ProofError> {
    validate(target, weights)?;
    let sizes = SortedSizes::new(target, weights);
    let mut visits = Visits(0);
    let mut budget = 0;
    let mut tariffs = Vec::new();
    for (machine, &weight) in target.instance.machines().zip(&weights.load) {
        let count = weights.count.get(machine.index()).copied().unwrap_or(0);
        let (room, mut counts) = (target.room(machine), target.counts(machine));
        if counts.0 > counts.1 || (target.objective == Objective::Makespan && room < 0) {
            return Ok(());
        }
        if count != 0 {
            let ascending = sizes.ascending(machine, i64::MIN);
            let Some(fitting) = counts_that_fit(ascending, room, counts) else { return Ok(()) };
            counts = fitting;
            visits.add(counts.1)?;
        }
        let limit = if count > 0 { counts.1 } else { counts.0 };
        budget += i128::from(weight) * i128::from(room) + i128::from(count) * limit as i128;
        tariffs.push(Tariff { weight, count, surcharges: Vec::new(), room });
    }
    let mut extras = Extras::new();
    for cut in &weights.cuts {
        visits.add(cut.most)?;
        check_cut(target, &sizes, cut)?;
        budget += i128::from(cut.weight) * cut.most as i128;
        match &cut.jobs {
            JobSet::AtLeast(from) => {
                tariffs[cut.machine.index()].surcharges.push((*from, cut.weight));
            }
            JobSet::Listed(jobs) => jobs.iter().for_each(|&job| {
                *extras.entry(job).or_default().entry(cut.machine).or_default() +=
                    i128::from(cut.weight);
            }),
            _ => return Err(unknown_cut()),
        }
    }
    let spent = least_cost(target, &tariffs, &extras, &mut visits)?;
    require(spent.is_none_or(|spent| spent > budget), "the weights do not refute the target")
}

fn validate(target: &Target, weights: &Weights) -> Result<(), ProofError> {
    let (jobs, machines) = (target.instance.job_count(), target.instance.machine_count());
    require(
        weights.load.len() == machines && [0, machines].contains(&weights.count.len()),
        "there is not one weight for each machine",
    )?;
    require(
        weights.load.iter().all(|weight| (0..=MOST_WEIGHT).contains(weight)),
        "a load weight is not between 0 and 2^40",
    )?;
    for cut in &weights.cuts {
        require(target.objective == Objective::Makespan, "cuts are for makespan only")?;
        require(cut.machine.index() < machines, "a cut names an unknown machine")?;
        require(cut.weight >= 0 && cut.most <= jobs, "a cut's numbers are out of range")?;
        if let JobSet::Listed(set) = &cut.jobs {
            require(
                set.is_sorted_by(|a, b| a < b) && set.last().is_none_or(|job| job.index() < jobs),
                "a cut's jobs are not known jobs in increasing order",
            )?;
        }
    }
    Ok(())
}

fn check_cut(target: &Target, sizes: &SortedSizes, cut: &Cut) -> Result<(), ProofError> {
    let (room, one_more) = (target.room(cut.machine), (cut.most + 1, cut.most + 1));
    let fitting = match &cut.jobs {
        JobSet::AtLeast(from) => {
            let from = i64::try_from(*from).unwrap_or(i64::MAX);
            counts_that_fit(sizes.ascending(cut.machine, from), room, one_more)
        }
        JobSet::Listed(jobs) => {
            let times = jobs.iter().filter_map(|&job| target.instance.time(job, cut.machine));
            counts_that_fit(times.map(|time| target.size(time)).sorted_unstable(), room, one_more)
        }
        _ => return Err(unknown_cut()),
    };
    require(fitting.is_none(), "a cut does not hold: one more of its jobs fits")
}

fn unknown_cut() -> ProofError {
    ProofError::invalid("this version does not know the kind of a cut")
}

/// The sum of each job's cheapest pair; `None` if some job has no pair.
fn least_cost(
    target: &Target,
    tariffs: &[Tariff],
    extras: &Extras,
    visits: &mut Visits,
) -> Result<Option<i128>, ProofError> {
    let instance = target.instance;
    // Among equal multipliers the room furthest from 0 is never dearer, so it stands for all.
    let distinct: Vec<_> = (tariffs.iter())
        .sorted_unstable_by_key(|t| (t.weight, t.count, &t.surcharges, -t.room.abs()))
        .dedup_by(|a, b| (a.weight, a.count, &a.surcharges) == (b.weight, b.count, &b.surcharges))
        .collect();
    let terms = 1 + tariffs.iter().map(|tariff| tariff.surcharges.len()).max().unwrap_or(0);
    let mut by_time = HashMap::new();
    let mut total = 0;
    for job in instance.jobs() {
        let extras = extras.get(&job);
        let cheapest = match instance.uniform_time(job).filter(|_| extras.is_none()) {
            Some(time) if distinct.len() == 1 && terms == 1 => distinct[0].cost(target.size(time)),
            Some(time) => {
                if !by_time.contains_key(&time) {
                    visits.add(distinct.len() * terms)?;
                }
                *by_time.entry(time).or_insert_with(|| {
                    distinct.iter().filter_map(|tariff| tariff.cost(target.size(time))).min()
                })
            }
            None => {
                visits.add(instance.times(job).len() * terms)?;
                let costs = instance.times(job).filter_map(|(machine, time)| {
                    let extra = extras.and_then(|extras| extras.get(&machine)).unwrap_or(&0);
                    Some(tariffs[machine.index()].cost(target.size(time))? + extra)
                });
                costs.min()
            }
        };
        let Some(cheapest) = cheapest else { return Ok(None) };
        total += cheapest;
    }
    Ok(Some(total))
}

struct Visits(u64);

impl Visits {
    fn add(&mut self, visits: usize) -> Result<(), ProofError> {
        self.0 += visits as u64;
        within(self.0, MOST_VISITS, "pairs to visit in a step")
    }
}

/// The sizes on those machines whose counts or cuts depend on them.
#[derive(Default)]
struct SortedSizes {
    /// Of jobs with one time for every machine.
    shared: Vec<i64>,
    own: Vec<Option<Vec<i64>>>,
}

impl SortedSizes {
    fn new(target: &Target, weights: &Weights) -> Self {
        let instance = target.instance;
        let mut own = vec![None; instance.machine_count()];
        let counted = weights.count.iter().positions(|&count| count != 0);
        let cut = weights.cuts.iter().filter(|cut| matches!(cut.jobs, JobSet::AtLeast(_)));
        for machine in counted.chain(cut.map(|cut| cut.machine.index())) {
            own[machine] = Some(Vec::new());
        }
        if own.iter().all(Option::is_none) {
            return Self::default();
        }
        let mut shared = Vec::new();
        for job in instance.jobs() {
            match instance.uniform_time(job) {
                Some(time) => shared.push(target.size(time)),
                None => instance.times(job).for_each(|(machine, time)| {
                    own[machine.index()].iter_mut().for_each(|sizes| sizes.push(target.size(time)));
                }),
            }
        }
        own.iter_mut().flatten().chain([&mut shared]).for_each(|sizes| sizes.sort_unstable());
        Self { shared, own }
    }

    /// The machine's sizes of at least `from`.
    fn ascending(&self, machine: Machine, from: i64) -> impl Iterator<Item = i64> {
        let own = self.own[machine.index()].as_deref().expect("gathered for counts and cuts");
        let [own, shared] =
            [own, &self.shared].map(|sizes| &sizes[sizes.partition_point(|&size| size < from)..]);
        own.iter().merge(shared).copied()
    }
}
