//! The inferences that need no step: the checker draws them after every change to a node.
//!
//! 1. A machine keeps only the job counts for which some set fits its room.
//! 2. A job that is in no such set is banned there, and one that is in all of them is fixed there.
//! 3. A job with one machine left is fixed to it.
//! 4. The machines' counts must add up to the number of free jobs.
//!
//! Each rule only removes options, so the order in which they are applied does not matter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sched_model::{Job, Machine, Objective};

use super::node::{Bin, Node};
use super::target::{Target, counts_that_fit, cut_off};

/// The node holds no schedule.
pub(super) struct Conflict;

struct Settling<'a> {
    target: &'a Target<'a>,
    node: &'a mut Node,
    /// Machines to visit, short lists first: a hub then sees a long chain's changes all at once.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    queued: Vec<bool>,
    work: &'a mut u64,
}

/// Applies the rules until none changes anything, and adds the items visited to `work`.
///
/// If that passes `allowance`, it stops and leaves the node unfit for further steps.
pub(super) fn settle(
    target: &Target,
    node: &mut Node,
    work: &mut u64,
    allowance: u64,
) -> Result<(), Conflict> {
    let queue = node.bins.iter().map(|bin| bin.items.len()).zip(0..).map(Reverse).collect();
    let queued = vec![true; node.bins.len()];
    let mut settling = Settling { target, node, queue, queued, work };
    target.instance.jobs().try_for_each(|job| settling.review(job))?;
    while !settling.queue.is_empty() {
        while let Some(Reverse((_, machine))) = settling.queue.pop() {
            if *settling.work > allowance {
                return Ok(());
            }
            settling.queued[machine] = false;
            settling.take_fixed_jobs(machine)?;
            settling.narrow(machine)?;
        }
        settling.balance_counts()?;
    }
    Ok(())
}

impl Settling<'_> {
    fn enqueue(&mut self, machine: usize) {
        if !std::mem::replace(&mut self.queued[machine], true) {
            self.queue.push(Reverse((self.node.bins[machine].items.len(), machine)));
        }
    }

    fn review(&mut self, job: Job) -> Result<(), Conflict> {
        let choices = self.node.jobs[job.index()];
        match (choices.placed, choices.count) {
            (None, 0) => return Err(Conflict),
            (None, 1) => {
                self.node.jobs[job.index()].placed = Some(Machine::new(choices.mix as usize));
                self.enqueue(choices.mix as usize);
            }
            _ => {}
        }
        Ok(())
    }

    fn force(&mut self, job: Job, machine: usize) {
        self.node.jobs[job.index()].placed = Some(Machine::new(machine));
        let machines = self.target.instance.times(job);
        *self.work += machines.len() as u64;
        machines.for_each(|(machine, _)| self.enqueue(machine.index()));
    }

    fn take_fixed_jobs(&mut self, machine: usize) -> Result<(), Conflict> {
        let Node { bins, jobs, fixed } = &mut *self.node;
        let bin = &mut bins[machine];
        *self.work += 1 + bin.items.len() as u64;
        let (mut load, mut count) = (0, 0);
        bin.items.retain(|item| {
            let placed = jobs[item.job.index()].placed;
            if placed == Some(Machine::new(machine)) {
                (load, count) = (load + item.size, count + 1);
            }
            placed.is_none()
        });
        fixed[machine] += count;
        bin.least = bin.least.saturating_sub(count);
        bin.most = bin.most.checked_sub(count).ok_or(Conflict)?;
        bin.room = self.target.clamp(bin.room - load);
        if self.target.objective == Objective::MaxMin {
            let enough = bin.items.partition_point(|item| item.size <= bin.room);
            let enough = &mut bin.items[..enough];
            enough.iter_mut().for_each(|item| item.size = cut_off(item.size, bin.room));
            enough.sort_unstable();
        }
        Ok(())
    }

    fn narrow(&mut self, machine: usize) -> Result<(), Conflict> {
        let bin = &mut self.node.bins[machine];
        let sizes = bin.items.iter().map(|item| item.size);
        (bin.least, bin.most) =
            counts_that_fit(sizes, bin.room, (bin.least, bin.most)).ok_or(Conflict)?;
        let (forced, allowed) = forced_and_allowed(bin, self.target.objective);
        let banned = bin.items.split_off(allowed);
        for position in 0..forced {
            self.force(self.node.bins[machine].items[position].job, machine);
        }
        for item in banned {
            self.node.jobs[item.job.index()].remove(machine);
            self.review(item.job)?;
            self.enqueue(machine);
        }
        Ok(())
    }

    fn balance_counts(&mut self) -> Result<(), Conflict> {
        *self.work += (self.node.bins.len()) as u64;
        let free = self.node.jobs.len() - self.node.fixed.iter().sum::<usize>();
        let least: usize = self.node.bins.iter().map(|bin| bin.least).sum();
        let most: usize = self.node.bins.iter().map(|bin| bin.most).sum();
        let (spare_jobs, spare_places) =
            free.checked_sub(least).zip(most.checked_sub(free)).ok_or(Conflict)?;
        for machine in 0..self.node.bins.len() {
            let bin = &mut self.node.bins[machine];
            if bin.most - bin.least > spare_jobs.min(spare_places) {
                (bin.least, bin.most) = (
                    bin.least.max(bin.most.saturating_sub(spare_places)),
                    bin.most.min(bin.least + spare_jobs),
                );
                self.enqueue(machine);
            }
        }
        Ok(())
    }
}

/// How many of the first items are in every set that fits, and how many are in at least one.
fn forced_and_allowed(bin: &Bin, objective: Objective) -> (usize, usize) {
    let Bin { room, least, most, ref items } = *bin;
    let smallest = |count: usize| items[..count].iter().map(|item| item.size).sum::<i64>();
    // The lightest set has as few jobs as it may for makespan, and as many for max-min.
    let lightest = if objective == Objective::Makespan { least } else { most };
    if most == 0 {
        return (0, 0);
    }
    let others = lightest.max(1) - 1;
    let space = room - smallest(others);
    let allowed = others + items[others..].partition_point(|item| item.size <= space);
    if least == items.len() {
        return (least, allowed);
    }
    let without = lightest.min(items.len() - 1);
    let overflow = smallest(without + 1) - room;
    (items[..without].partition_point(|item| item.size < overflow), allowed)
}
