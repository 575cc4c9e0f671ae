//! List scheduling: one job after another, never moved again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use sched_model::{Instance, Job, Machine, Objective, Ticks};

use super::most_jobs;

/// A job goes where it ends soonest, but its own time counts once more for each so many jobs per
/// machine that are still to come: they can level the loads, and cannot win back wasted time.
const JOBS_PER_HASTE: usize = 4;

/// Jobs without a choice, then the others by falling time on the machine that suits them best.
pub(super) fn longest_first(instance: &Instance, objective: Objective) -> Vec<Job> {
    let size = |job| {
        let times = instance.times(job).map(|(_, time)| time);
        match (times.len(), instance.uniform_time(job), objective) {
            (1, ..) => Some(Ticks::MAX),
            (_, Some(time), _) => Some(time),
            (.., Objective::Makespan) => times.min(),
            (.., Objective::MaxMin) => times.max(),
        }
    };
    let mut sized: Vec<_> =
        instance.jobs().map(|job| (Reverse(size(job).unwrap_or(0)), job)).collect();
    sized.sort_unstable();
    sized.iter().map(|&(_, job)| job).collect()
}

/// Keeps what it can of `partial`, then places the other jobs in `order`.
///
/// No machine passes its most jobs, so a job may be left out; least counts may be missed.
pub(super) fn greedily(
    instance: &Instance,
    objective: Objective,
    partial: &[Option<Machine>],
    order: &[Job],
) -> Vec<Option<Machine>> {
    let mut list = List::new(instance, objective);
    for (job, &machine) in instance.jobs().zip(partial) {
        if let Some(machine) = machine
            && let Some(time) = instance.time(job, machine)
            && list.room[machine.index()] > 0
        {
            list.put(job, machine, time);
        }
    }
    for &job in order {
        if list.placed[job.index()].is_none()
            && let Some((machine, time)) = list.choose(job)
        {
            list.put(job, machine, time);
        }
    }
    list.placed
}

struct List<'a> {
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
    /// Machines by load. Loads only grow, so an entry is brought up to date when it is on top.
    lightest: BinaryHeap<Reverse<(Ticks, Machine)>>,
}

impl<'a> List<'a> {
    fn new(instance: &'a Instance, objective: Objective) -> Self {
        let machines = || instance.machines();
        Self {
            instance,
            objective,
            placed: vec![None; instance.job_count()],
            unplaced: instance.job_count(),
            loads: machines().map(|i| instance.initial_load(i)).collect(),
            room: machines().map(|i| most_jobs(instance, i)).collect(),
            owed: machines().map(|i| instance.min_jobs(i)).collect(),
            total_owed: machines().map(|i| instance.min_jobs(i) as u64).sum(),
            lightest: machines().map(|i| Reverse((instance.initial_load(i), i))).collect(),
        }
    }

    fn put(&mut self, job: Job, machine: Machine, time: Ticks) {
        let i = machine.index();
        self.placed[job.index()] = Some(machine);
        self.unplaced -= 1;
        self.loads[i] += time;
        self.room[i] -= 1;
        if self.owed[i] > 0 {
            self.owed[i] -= 1;
            self.total_owed -= 1;
        }
    }

    fn choose(&mut self, job: Job) -> Option<(Machine, Ticks)> {
        // The last and shortest jobs are kept for the machines that are still owed some.
        let all_owed = self.unplaced as u64 <= self.total_owed;
        let wanted = if all_owed { &self.owed } else { &self.room };
        if let Some(time) = self.instance.uniform_time(job) {
            loop {
                let mut top = self.lightest.peek_mut()?;
                let Reverse((load, machine)) = *top;
                if wanted[machine.index()] == 0 {
                    PeekMut::pop(top);
                } else if load < self.loads[machine.index()] {
                    *top = Reverse((self.loads[machine.index()], machine));
                } else {
                    return Some((machine, time));
                }
            }
        }
        let open = self.instance.times(job).filter(|(machine, _)| wanted[machine.index()] > 0);
        let load = |machine: Machine| self.loads[machine.index()];
        match self.objective {
            Objective::Makespan => {
                let haste = (1 + self.unplaced / (JOBS_PER_HASTE * self.loads.len())) as u128;
                open.min_by_key(|&(i, time)| (u128::from(load(i)) + haste * u128::from(time), time))
            }
            Objective::MaxMin => {
                open.min_by_key(|&(i, time)| (Reverse(benefit(load(i), time)), load(i)))
            }
        }
    }
}

/// Ranks value ÷ load¹⁶: of machines that are about equally poor, the one that values a job most.
///
/// Always serving the very poorest would waste about half of the value on unrelated machines.
fn benefit(load: Ticks, value: Ticks) -> u64 {
    let power = (0..4).fold((load + 1) as f64, |power, _| power * power);
    // Loads are below 2⁶², so this is finite, and the bits of such floats are in their order.
    (value as f64 / power).to_bits()
}
