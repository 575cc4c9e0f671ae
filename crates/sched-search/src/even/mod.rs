//! Evens out loads by moves and swaps that improve the sorted list of loads.
//!
//! A machine's *cost* is its load for makespan and minus its load for max-min, so that lower is
//! better under both. A step changes two costs, and improves the list, sorted highest first,
//! exactly when it improves the sorted pair.

mod exchange;
mod holdings;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Bound;

use sched_model::{Instance, Interrupt, Job, Machine, Objective, Schedule};

use exchange::{Offer, Side};
use holdings::Holdings;

use crate::beats;
use crate::meter::Meter;

/// Evening gets this many beats beyond its share of the run, and this many for each job.
const LEAST_WORK: u64 = 3_000_000;
const WORK_PER_JOB: u64 = 250;
/// Up to this many jobs and machines together, an instance gets enough work to finish.
const SMALL_SIZE: usize = 256;
const SMALL_WORK: u64 = 200_000_000;
/// The interrupt is not heard for this many beats, in which tiny instances are done.
const GRACE: u64 = 2_000_000;
/// A pair of machines first tries this many jobs of each, then this factor more until all.
const FIRST_WINDOW: usize = 32;
const WINDOW_GROWTH: usize = 8;

/// Improves the schedule until no move or swap helps, the work is spent or the interrupt fires.
/// `share` is the work that the length of the run so far has earned it.
pub(crate) fn even_out(
    instance: &Instance,
    objective: Objective,
    schedule: Schedule,
    share: u64,
    interrupt: &Interrupt,
) -> Schedule {
    let is_small = instance.job_count() + instance.machine_count() <= SMALL_SIZE;
    let least = if is_small { SMALL_WORK } else { LEAST_WORK };
    let work = share.saturating_add(least + WORK_PER_JOB * instance.job_count() as u64);
    let (mut meter, setup) =
        (Meter::new(work, interrupt).with_grace(GRACE), Holdings::setup_beats(instance));
    meter.spend(setup);
    if meter.is_up() || (meter.spent() > GRACE && !meter.has_time_for(setup)) {
        return schedule;
    }
    let mut descent = Descent::new(instance, objective, &schedule, meter);
    while descent.round() {}
    Schedule::new(instance, descent.holdings.into_assignment()).expect("steps keep every limit")
}

struct Descent<'a> {
    instance: &'a Instance,
    /// Turns times into costs.
    sign: i64,
    holdings: Holdings<'a>,
    costs: Vec<i64>,
    /// The machines that the one being visited may trade with, best off first.
    partners: BTreeSet<(i64, Machine)>,
    /// The machines still to visit in this round. An entry with an old cost is void.
    worst: BinaryHeap<(i64, Machine)>,
    /// Steps taken so far, plus 1: the clock of the next two fields.
    steps: u64,
    changed_at: Vec<u64>,
    /// When each machine last found nothing to gain from those that were no worse off.
    stuck_at: Vec<u64>,
    /// Two costs this close cannot be improved: one unit if all jobs are uniform, else -1.
    even_enough: i64,
    sides: [Side; 2],
    meter: Meter<'a>,
}

impl<'a> Descent<'a> {
    fn new(
        instance: &'a Instance,
        objective: Objective,
        schedule: &Schedule,
        meter: Meter<'a>,
    ) -> Self {
        let sign = if objective == Objective::Makespan { 1 } else { -1 };
        let costs: Vec<_> = schedule.loads().iter().map(|&load| sign * load as i64).collect();
        let holdings = Holdings::new(instance, schedule);
        let everyone = instance.machines().filter(|_| holdings.has_wide_jobs());
        let all_uniform = instance.jobs().all(|job| instance.uniform_time(job).is_some());
        Self {
            instance,
            sign,
            partners: everyone.map(|machine| (costs[machine.index()], machine)).collect(),
            holdings,
            worst: BinaryHeap::new(),
            steps: 1,
            changed_at: vec![1; costs.len()],
            stuck_at: vec![0; costs.len()],
            even_enough: if all_uniform { instance.unit() as i64 } else { -1 },
            costs,
            sides: Default::default(),
            meter,
        }
    }

    /// Visits machines, worst first; false if another round would be in vain.
    ///
    /// A round ends after a step for each machine, since the worst may be able to gain again.
    fn round(&mut self) -> bool {
        let (first_step, machines) = (self.steps, self.costs.len() as u64);
        self.worst = self.costs.iter().copied().zip(self.instance.machines()).collect();
        self.meter.spend(beats::ranking_machines(self.costs.len()));
        while self.steps - first_step < machines
            && let Some((cost, machine)) = self.worst.pop()
        {
            self.meter.spend(beats::TURN);
            if self.meter.is_up() {
                return false;
            }
            if cost == self.costs[machine.index()] && self.stuck_at[machine.index()] < self.steps {
                self.visit(machine);
            }
        }
        self.steps > first_step
    }

    /// Trades with the machines that are no worse off, best first.
    fn visit(&mut self, machine: Machine) {
        let (i, first_step) = (machine.index(), self.steps);
        let gathering = self.holdings.gather(machine);
        self.meter.spend(gathering);
        if !self.holdings.has_wide_jobs() {
            let neighbours = self.holdings.neighbours().iter();
            self.partners = neighbours.map(|&other| (self.costs[other.index()], other)).collect();
        }
        // After a gain another machine may be the worst, but the gathering has to pay off first.
        let paid_off = self.meter.spent() + gathering as u64;
        let mut after = Bound::Unbounded;
        while let Some(&(cost, partner)) = self.partners.range((after, Bound::Unbounded)).next() {
            after = Bound::Excluded((cost, partner));
            self.meter.spend(beats::GLANCE_AT_PARTNER);
            if self.costs[i] - cost <= self.even_enough || self.meter.is_up() {
                break;
            }
            let is_news =
                self.changed_at[i].max(self.changed_at[partner.index()]) > self.stuck_at[i];
            if partner != machine && is_news {
                self.trade([machine, partner]);
            }
            if self.steps > first_step && self.meter.spent() >= paid_off {
                break;
            }
        }
        if self.steps == first_step {
            self.stuck_at[i] = self.steps;
        }
    }

    /// Takes an improving step between the two machines, if there is one.
    fn trade(&mut self, pair: [Machine; 2]) {
        let mut window = FIRST_WINDOW;
        loop {
            let saw_all = self.list_offers(pair, window);
            if let Some(jobs) = exchange::best(&mut self.sides) {
                return self.apply(pair, jobs);
            }
            if saw_all || self.meter.is_up() {
                return;
            }
            window *= WINDOW_GROWTH;
        }
    }

    /// Fills both sides with up to `window` jobs that may cross; true if it left none out.
    fn list_offers(&mut self, [first, second]: [Machine; 2], window: usize) -> bool {
        let Self { instance, holdings, sign, meter, .. } = self;
        let mut saw_all = true;
        meter.spend(beats::TURN);
        for (side, (from, to)) in self.sides.iter_mut().zip([(first, second), (second, first)]) {
            side.cost = self.costs[from.index()];
            side.may_give = holdings.count(from) > instance.min_jobs(from)
                && instance.max_jobs(to).is_none_or(|most| holdings.count(to) < most);
            side.offers.clear();
            saw_all &= holdings.sample(from, to, window, meter.spent(), |job| {
                meter.spend(beats::OFFER);
                let cost = |machine| instance.time(job, machine).map(|time| *sign * time as i64);
                let offer = || Some(Offer { job, there: cost(to)?, here: cost(from)? });
                side.offers.extend(offer());
            });
        }
        saw_all
    }

    fn apply(&mut self, pair: [Machine; 2], jobs: [Option<Job>; 2]) {
        self.steps += 1;
        self.meter.spend(jobs.len() * beats::TURN);
        for machine in pair {
            self.partners.remove(&(self.costs[machine.index()], machine));
        }
        for (job, [from, to]) in jobs.into_iter().zip([pair, [pair[1], pair[0]]]) {
            let Some(job) = job else { continue };
            let cost = |i| self.sign * self.instance.time(job, i).expect("offered") as i64;
            self.costs[from.index()] -= cost(from);
            self.costs[to.index()] += cost(to);
            self.holdings.shift(job, to);
        }
        for machine in pair {
            let entry = (self.costs[machine.index()], machine);
            self.changed_at[machine.index()] = self.steps;
            self.partners.insert(entry);
            self.worst.push(entry);
        }
    }
}
