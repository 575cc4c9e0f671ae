//! Count limits as a flow problem: jobs move along augmenting paths until every limit holds.

use sched_model::{Infeasibility, Instance, Job, Machine, Schedule};

use super::most_jobs;

const UNREACHED: u32 = u32::MAX;

/// An assignment of jobs to slots, each of which has a least and a most number of jobs.
///
/// With `m` machines, slot `i` is machine `i`. Slot `m + i`, where it is in use, is one place on
/// that machine that must go to a job of positive time. Slot `2m` holds the jobs without a machine.
pub(super) struct Slots<'a> {
    instance: &'a Instance,
    slot_of: Vec<u32>,
    counts: Vec<usize>,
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

    fn shift(&mut self, job: Job, to: usize) {
        self.counts[self.slot_of[job.index()] as usize] -= 1;
        self.counts[to] += 1;
        self.slot_of[job.index()] = to as u32;
    }

    /// The slots that the job may go to, numbered in rising order, from number `first` on.
    fn arcs(&self, job: Job, first: usize) -> impl Iterator<Item = (usize, usize)> {
        let times = self.instance.times(job).enumerate().skip(first / 2);
        let arcs = times.flat_map(|(position, (machine, time))| {
            let place = self.instance.machine_count() + machine.index();
            let place = (time > 0 && self.most[place] > 0).then_some((2 * position, place));
            place.into_iter().chain([(2 * position + 1, machine.index())])
        });
        arcs.filter(move |&(arc, _)| arc >= first)
    }

    /// Uniform jobs all have the same arcs, but for those of time 0; so one of each kind is enough.
    fn uniform_kind(&self, job: Job) -> Option<usize> {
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
                return Err(phase.levels.iter().map(|&level| level != UNREACHED).collect());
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

/// The shortest paths from the slots with jobs to spare. Each job moves at most once in a phase.
struct Phase {
    /// Slot `s` has yet to try the jobs `jobs[next_job[s]..ends[s]]`.
    jobs: Vec<Job>,
    next_job: Vec<usize>,
    ends: Vec<usize>,
    /// For each slot, the first arc of its next job that may still lead somewhere.
    next_arc: Vec<usize>,
    levels: Vec<u32>,
    /// For each kind of uniform job, the only level from which its arcs lead on, and its next arc.
    uniform: [(u32, usize); 2],
}

impl Phase {
    fn new(slots: &Slots, goals: &[usize], movable: &[Job]) -> Self {
        let slot_of = |job: &Job| slots.slot_of[job.index()] as usize;
        let mut ends = vec![0; goals.len()];
        movable.iter().for_each(|job| ends[slot_of(job)] += 1);
        (1..ends.len()).for_each(|slot| ends[slot] += ends[slot - 1]);
        let (mut next_job, mut jobs) = (ends.clone(), movable.to_vec());
        for job in movable.iter().rev() {
            next_job[slot_of(job)] -= 1;
            jobs[next_job[slot_of(job)]] = *job;
        }

        let mut queue: Vec<_> = (0..goals.len()).filter(|&s| slots.counts[s] > goals[s]).collect();
        let mut levels = vec![UNREACHED; goals.len()];
        queue.iter().for_each(|&slot| levels[slot] = 0);
        let mut uniform = [(UNREACHED, 0); 2];
        let mut visited = 0;
        while let Some(&from) = queue.get(visited) {
            visited += 1;
            for &job in &jobs[next_job[from]..ends[from]] {
                match slots.uniform_kind(job) {
                    Some(kind) if uniform[kind].0 != UNREACHED => continue,
                    Some(kind) => uniform[kind].0 = levels[from],
                    None => {}
                }
                slots.arcs(job, 0).for_each(|(_, to)| {
                    if levels[to] == UNREACHED {
                        levels[to] = levels[from] + 1;
                        queue.push(to);
                    }
                });
            }
        }
        Self { jobs, next_job, ends, next_arc: vec![0; goals.len()], levels, uniform }
    }

    /// Moves jobs along paths until none is left; false if there was none.
    fn augment(&mut self, slots: &mut Slots, goals: &[usize]) -> bool {
        let mut moved = false;
        let mut path = Vec::new();
        for source in 0..goals.len() {
            while slots.counts[source] > goals[source] && !self.is_spent(source) {
                path.push(source);
                while let Some(&last) = path.last().filter(|&&s| slots.counts[s] >= goals[s]) {
                    match self.advance(slots, goals, last) {
                        Some(next) => path.push(next),
                        None => drop(path.pop()),
                    }
                }
                for (&from, &to) in path.iter().zip(path.iter().skip(1)) {
                    slots.shift(self.jobs[self.next_job[from]], to);
                    self.skip_job(from);
                    moved = true;
                }
                path.clear();
            }
        }
        moved
    }

    fn is_spent(&self, slot: usize) -> bool {
        self.next_job[slot] == self.ends[slot]
    }

    fn skip_job(&mut self, slot: usize) {
        self.next_job[slot] += 1;
        self.next_arc[slot] = 0;
    }

    /// A slot on the next level that can take this slot's next job, or may be able to pass one on.
    fn advance(&mut self, slots: &Slots, goals: &[usize], from: usize) -> Option<usize> {
        let level = self.levels[from];
        while !self.is_spent(from) {
            let job = self.jobs[self.next_job[from]];
            let kind = slots.uniform_kind(job);
            if kind.is_none_or(|kind| self.uniform[kind].0 == level) {
                let first = kind.map_or(self.next_arc[from], |kind| self.uniform[kind].1);
                let found = slots.arcs(job, first).find(|&(_, to)| {
                    self.levels[to] == level + 1
                        && (slots.counts[to] < goals[to] || !self.is_spent(to))
                });
                let cursor = kind.map_or(&mut self.next_arc[from], |k| &mut self.uniform[k].1);
                *cursor = found.map_or(usize::MAX, |(arc, _)| arc);
                if let Some((_, to)) = found {
                    return Some(to);
                }
            }
            self.skip_job(from);
        }
        None
    }
}
