//! Count limits as a flow problem: jobs move along augmenting paths until every limit holds.

use sched_model::{Infeasibility, Instance, Job, Machine, Schedule};

use super::most_jobs;
use super::phase::Phase;

/// An assignment of jobs to slots, each of which has a least and a most number of jobs.
///
/// With `m` machines, slot `i` is machine `i`. Slot `m + i`, where it is in use, is one place on
/// that machine that must go to a job of positive time. Slot `2m` holds the jobs without a machine.
pub(super) struct Slots<'a> {
    pub instance: &'a Instance,
    pub slot_of: Vec<u32>,
    pub counts: Vec<usize>,
    least: Vec<usize>,
    most: Vec<usize>,
}

/// A set of slots that breaks Hall's condition.
pub(super) struct Clash {
    pub limit: Limit,
    /// For each slot, whether it is in the set.
    pub slots: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Limit {
    /// More jobs can go only to the set than it may hold.
    Most,
    /// Fewer jobs can go to the set than it must hold.
    Least,
}

impl<'a> Slots<'a> {
    /// The instance's own count limits, which must not cross.
    pub fn for_counts(instance: &'a Instance, placed: &[Option<Machine>]) -> Self {
        let pool = 2 * instance.machine_count();
        let slot_of: Vec<_> =
            placed.iter().map(|machine| machine.map_or(pool, Machine::index) as u32).collect();
        let [mut counts, mut least, mut most] = [(); 3].map(|()| vec![0; pool + 1]);
        slot_of.iter().for_each(|&slot| counts[slot as usize] += 1);
        for machine in instance.machines() {
            least[machine.index()] = instance.min_jobs(machine);
            most[machine.index()] = most_jobs(instance, machine);
        }
        Self { instance, slot_of, counts, least, most }
    }

    /// Also asks for a job of positive time on each machine that has no initial load and may take one.
    pub fn for_positive_loads(instance: &'a Instance, schedule: &Schedule) -> Self {
        let placed: Vec<_> = schedule.assignment().iter().copied().map(Some).collect();
        let mut slots = Self::for_counts(instance, &placed);
        let machines = instance.machine_count();
        for i in 0..machines {
            if instance.initial_load(Machine::new(i)) == 0 && slots.most[i] > 0 {
                slots.least[i] = slots.least[i].saturating_sub(1);
                slots.most[i] -= 1;
                (slots.least[machines + i], slots.most[machines + i]) = (1, 1);
            }
        }
        for (job, &machine) in instance.jobs().zip(schedule.assignment()) {
            let place = machines + machine.index();
            if slots.counts[place] < slots.most[place] && instance.time(job, machine) > Some(0) {
                slots.shift(job, place);
            }
        }
        slots
    }

    /// The machine of each job.
    pub fn machines(&self) -> impl Iterator<Item = Option<Machine>> {
        self.slot_of.iter().map(|&slot| self.machine(slot as usize))
    }

    fn machine(&self, slot: usize) -> Option<Machine> {
        let machines = self.instance.machine_count();
        (slot < 2 * machines).then(|| Machine::new(slot % machines))
    }

    pub fn shift(&mut self, job: Job, to: usize) {
        self.counts[self.slot_of[job.index()] as usize] -= 1;
        self.counts[to] += 1;
        self.slot_of[job.index()] = to as u32;
    }

    /// The slots that the job may go to, numbered in rising order, from number `first` on.
    pub fn arcs(&self, job: Job, first: usize) -> impl Iterator<Item = (usize, usize)> {
        let times = self.instance.times(job).enumerate().skip(first / 2);
        let arcs = times.flat_map(|(position, (machine, time))| {
            let place = self.instance.machine_count() + machine.index();
            let place = (time > 0 && self.most[place] > 0).then_some((2 * position, place));
            place.into_iter().chain([(2 * position + 1, machine.index())])
        });
        arcs.filter(move |&(arc, _)| arc >= first)
    }

    /// Uniform jobs all have the same arcs, but for those of time 0; so one of each kind is enough.
    pub fn uniform_kind(&self, job: Job) -> Option<usize> {
        self.instance.uniform_time(job).map(|time| usize::from(time > 0))
    }

    /// Meets every limit. It prefers to move the jobs late in `order`, and moves those that are
    /// where `partial` has them only if nothing else helps.
    pub fn repair(&mut self, order: &[Job], partial: &[Option<Machine>]) -> Result<(), Clash> {
        let all: Vec<Job> = order.iter().rev().copied().collect();
        if !partial.is_empty() {
            let is_kept = |job: &Job| {
                let now = self.machine(self.slot_of[job.index()] as usize);
                now.is_some() && partial.get(job.index()) == Some(&now)
            };
            let new: Vec<Job> = all.iter().copied().filter(|job| !is_kept(job)).collect();
            if self.meet(Limit::Most, &new).is_ok() && self.meet(Limit::Least, &new).is_ok() {
                return Ok(());
            }
        }
        for limit in [Limit::Most, Limit::Least] {
            self.meet(limit, &all).map_err(|reached| self.clash(limit, reached))?;
        }
        Ok(())
    }

    /// Moves jobs from the slots above this limit to those below it, by Dinic's method.
    ///
    /// If the limit cannot be met, gives the slots that paths from those above it reach.
    fn meet(&mut self, limit: Limit, movable: &[Job]) -> Result<(), Vec<bool>> {
        let (goals, broken) = match limit {
            Limit::Most => (self.most.clone(), std::cmp::Ordering::Greater),
            Limit::Least => (self.least.clone(), std::cmp::Ordering::Less),
        };
        while self.counts.iter().zip(&goals).any(|(count, goal)| count.cmp(goal) == broken) {
            let mut phase = Phase::new(self, &goals, movable);
            if !phase.augment(self, &goals) {
                return Err(phase.reached());
            }
        }
        Ok(())
    }

    fn clash(&self, limit: Limit, reached: Vec<bool>) -> Clash {
        let slots = if limit == Limit::Most { reached } else { self.rivals(&reached) };
        Clash { limit, slots }
    }

    /// The slots that lack jobs, with all those that could pass them one. None of them is `reached`.
    fn rivals(&self, reached: &[bool]) -> Vec<bool> {
        let hubs = self.counts.len();
        let mut arcs_back = Vec::new();
        let mut examples = [None; 2];
        for (job, &from) in self.instance.jobs().zip(&self.slot_of) {
            if let Some(kind) = self.uniform_kind(job) {
                examples[kind] = Some(job);
                arcs_back.push(((hubs + kind) as u32, from));
            } else if !reached[from as usize] {
                let arcs = self.arcs(job, 0).filter(|&(_, to)| !reached[to]);
                arcs_back.extend(arcs.map(|(_, to)| (to as u32, from)));
            }
        }
        for (hub, job) in (hubs as u32..).zip(examples) {
            let arcs = job.into_iter().flat_map(|job| self.arcs(job, 0));
            arcs_back.extend(arcs.map(|(_, to)| (to as u32, hub)));
        }
        arcs_back.sort_unstable();
        let mut found = vec![false; hubs + examples.len()];
        let mut stack: Vec<_> = (0..hubs).filter(|&s| self.counts[s] < self.least[s]).collect();
        while let Some(slot) = stack.pop() {
            if !std::mem::replace(&mut found[slot], true) {
                let first = arcs_back.partition_point(|&(to, _)| (to as usize) < slot);
                let arcs = arcs_back[first..].iter().take_while(|&&(to, _)| to as usize == slot);
                stack.extend(arcs.map(|&(_, from)| from as usize));
            }
        }
        found.truncate(hubs);
        found
    }

    /// A clash of the instance's own limits, in terms of its jobs and machines.
    pub fn explain(&self, clash: &Clash) -> Infeasibility {
        let machines = self.instance.machines().filter(|i| clash.slots[i.index()]).collect();
        let inside = |job: &Job| clash.slots[self.slot_of[job.index()] as usize];
        let jobs = self.instance.jobs().filter(inside).collect();
        match clash.limit {
            Limit::Most => Infeasibility::too_many_jobs(jobs, machines),
            Limit::Least => Infeasibility::too_few_jobs(jobs, machines),
        }
    }
}
