//! List scheduling, longest job first: one job after another, never moved again.
//!
//! On identical machines this is the LPT rule of Graham, "Bounds on multiprocessing timing anomalies"
//! (SIAM Journal on Applied Mathematics 17, 1969). On unrelated ones a job's own time counts extra.

use std::collections::BTreeMap;

use sched_model::{Instance, Job, Machine, Objective, Ticks};

use super::fetch::{BATCH, fetch};
use super::lightest::{Fit, Lightest, ranked};
use crate::problem::by_factor;
use crate::side_rows::{SideRows, Usage, job_limits};

/// The last job goes where it ends soonest, or under max-min to the poorest machine. For earlier
/// ones their own time counts once more for each so many jobs per machine that are still to come:
/// those can level the loads, but cannot win back what a bad match wastes.
const JOBS_PER_EMPHASIS: usize = 4;

/// Within the limits on jobs, machines and times, a rank's other parts stay below this bit.
const FLAW_SHIFT: u32 = 124;

/// More speeds than this are placed in so many bands, each of which offers its lightest machine.
const MAX_BANDS: usize = 16;

/// A job in the queue. It carries what placing a job with a size needs, as looking that up out of
/// order would wait for memory.
#[derive(Clone, Copy)]
struct Queued {
    size: Ticks,
    job: Job,
    has_size: bool,
}

/// Jobs without a choice, then the others by falling time on the machine that suits them best.
fn queue(
    instance: &Instance,
    objective: Objective,
    jobs: impl Iterator<Item = Job>,
) -> Vec<Queued> {
    let has_copies = instance.kinds().len() < instance.machine_count();
    let best = |times: &mut dyn Iterator<Item = Ticks>| {
        if objective == Objective::Makespan { times.min() } else { times.max() }
    };
    let queued = |job| {
        let times = instance.times(job).map(|(_, time)| time);
        let (size, has_size) = match (times.len(), instance.size(job), objective) {
            (1, ..) => (Some(Ticks::MAX), false),
            (_, Some(size), _) => (Some(size), true),
            _ if has_copies => (best(&mut instance.runs(job).map(|(_, time)| time)), false),
            (.., Objective::Makespan) => (times.min(), false),
            (.., Objective::MaxMin) => (times.max(), false),
        };
        Queued { size: size.unwrap_or(0), job, has_size }
    };
    let mut queue: Vec<_> = jobs.map(queued).collect();
    queue.sort_unstable_by_key(|it| ranked(!it.size, it.job.index()));
    queue
}

/// All jobs in the order in which they are placed.
pub(super) fn longest_first(instance: &Instance, objective: Objective) -> Vec<Job> {
    queue(instance, objective, instance.jobs()).iter().map(|queued| queued.job).collect()
}

/// Keeps what it can of `partial`, then places the other jobs, longest first.
///
/// No machine passes an upper limit or gets two rivals, so a job may be left out. Lower limits and
/// those on moves may be missed.
pub(super) fn greedily(
    instance: &Instance,
    objective: Objective,
    partial: &[Option<Machine>],
    rows: Option<&SideRows>,
) -> Vec<Option<Machine>> {
    let mut list = List::new(instance, objective, rows.map(|rows| Usage::new(rows, &[])));
    for (job, &machine) in instance.jobs().zip(partial) {
        if let Some(machine) = machine
            && let Some(time) = instance.time(job, machine)
            && list.room[machine.index()] >= instance.multiplicity(job)
            && list.usage.as_ref().is_none_or(|usage| admits(usage, job, machine))
        {
            list.put(job, machine, time);
        }
    }
    let unplaced = instance.jobs().filter(|job| list.placed[job.index()].is_none());
    for batch in queue(instance, objective, unplaced).chunks(BATCH) {
        fetch(instance, batch.iter().filter(|it| !it.has_size).map(|it| it.job));
        for &queued in batch {
            if let Some((machine, time)) = list.choose(queued) {
                list.put(queued.job, machine, time);
            }
        }
    }
    list.placed
}

fn admits(usage: &Usage, job: Job, machine: Machine) -> bool {
    usage.has_room_for(job, machine) && !usage.has_rival_of(job, machine)
}

struct List<'a> {
    usage: Option<Usage<'a>>,
    instance: &'a Instance,
    objective: Objective,
    placed: Vec<Option<Machine>>,
    unplaced: usize,
    loads: Vec<Ticks>,
    /// How many more jobs each machine may take.
    room: Vec<usize>,
    /// How many more jobs each machine must take, and their sum.
    owed: Vec<usize>,
    total_owed: u64,
    /// The machines of each band of speeds, and those of each kind with copies by its first.
    bands: Vec<Lightest>,
    kinds: BTreeMap<usize, Lightest>,
}

impl<'a> List<'a> {
    fn new(instance: &'a Instance, objective: Objective, usage: Option<Usage<'a>>) -> Self {
        let (machines, speeds) = (|| instance.machines(), by_factor(instance));
        let bands = speeds.chunks(speeds.len().div_ceil(MAX_BANDS));
        let kinds = instance.kinds().filter(|kind| kind.len() > 1);
        Self {
            usage,
            instance,
            objective,
            placed: vec![None; instance.job_count()],
            unplaced: instance.total_multiplicity(),
            loads: machines().map(|i| instance.initial_load(i)).collect(),
            room: machines().map(|i| job_limits(instance, i).1).collect(),
            owed: machines().map(|i| instance.min_jobs(i)).collect(),
            total_owed: machines().map(|i| instance.min_jobs(i) as u64).sum(),
            bands: bands.map(|band| Lightest::new(instance, band.concat())).collect(),
            kinds: kinds.map(|kind| (kind.start, Lightest::new(instance, kind))).collect(),
        }
    }

    fn put(&mut self, job: Job, machine: Machine, time: Ticks) {
        let i = machine.index();
        self.placed[job.index()] = Some(machine);
        self.usage.iter_mut().for_each(|usage| usage.add(job.index(), i));
        let jobs = self.instance.multiplicity(job);
        let paid = jobs.min(self.owed[i]);
        self.loads[i] += time;
        self.unplaced -= jobs;
        self.room[i] -= jobs;
        self.owed[i] -= paid;
        self.total_owed -= paid as u64;
    }

    fn choose(&mut self, Queued { size, job, has_size }: Queued) -> Option<(Machine, Ticks)> {
        let Self { instance, objective, .. } = *self;
        // The last and shortest jobs are kept for the machines that are still owed some.
        let all_owed = self.unplaced as u64 <= self.total_owed;
        let (wanted, loads) = (if all_owed { &self.owed } else { &self.room }, &self.loads);
        let jobs = instance.multiplicity(job);
        let usage = self.usage.as_ref();
        let fit = |machine: Machine| match (wanted[machine.index()], usage) {
            (0, _) => Fit::Never,
            (left, _) if left < jobs => Fit::TooFull,
            (_, Some(usage)) if !usage.has_room_for(job, machine) => Fit::TooFull,
            (_, Some(usage)) if usage.has_rival_of(job, machine) => Fit::HasRival,
            _ => Fit::Yes,
        };
        if has_size {
            let (mut best, mut soonest) = (None, Ticks::MAX);
            for band in &mut self.bands {
                let Some(machine) = band.first(loads, fit) else { continue };
                let time = size * instance.factor(machine);
                if loads[machine.index()] + time < soonest {
                    (best, soonest) = (Some((machine, time)), loads[machine.index()] + time);
                }
            }
            return best;
        }
        let scale = (JOBS_PER_EMPHASIS * loads.len()) as u64;
        let emphasis = match objective {
            Objective::Makespan => (scale + self.unplaced as u64) as i64,
            Objective::MaxMin => -(self.unplaced as i64),
        };
        let is_admitted = |&(machine, _): &(Machine, Ticks)| {
            usage.is_none_or(|usage| admits(usage, job, machine))
        };
        // One number for all that matters, so that the search for the least has no branch.
        let rank = |(machine, time): (Machine, Ticks)| {
            let is_wasted = objective == Objective::MaxMin && time == 0;
            let end = i128::from(scale as i64) * i128::from(loads[machine.index()] as i64)
                + i128::from(emphasis) * i128::from(time as i64);
            let flaws = i64::from(is_wasted) + 2 * i64::from(wanted[machine.index()] < jobs);
            (end << u32::BITS | machine.index() as i128) + (i128::from(flaws) << FLAW_SHIFT)
        };
        let chosen = |least: i128| {
            let machine = Machine::new(least as u32 as usize);
            (*wanted.get(machine.index())? >= jobs)
                .then(|| Some((machine, instance.time(job, machine)?)))?
        };
        if self.kinds.is_empty() && usage.is_none() {
            return chosen(instance.times(job).map(rank).fold(i128::MAX, i128::min));
        }
        if self.kinds.is_empty() {
            return chosen(instance.times(job).filter(is_admitted).map(rank).min()?);
        }
        let lightest = instance.runs(job).filter_map(|(copies, time)| {
            match self.kinds.get_mut(&copies.start) {
                Some(kind) if copies.len() > 1 => Some((kind.first(loads, fit)?, time)),
                _ => Some((Machine::new(copies.start), time)),
            }
        });
        chosen(lightest.filter(is_admitted).map(rank).min()?)
    }
}
