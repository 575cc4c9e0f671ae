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

/// Up to this many jobs and machines together, an instance gets [`SMALL_WORK`] at least.
const SMALL_SIZE: usize = 256;
const SMALL_WORK: u64 = 200_000;
/// Effort counts visits to list entries, of which this many make a unit of work.
const EFFORT_PER_WORK: u64 = 60;
/// The effort of finding one job's times on two machines and sorting it among others.
const OFFER_EFFORT: u64 = 8;
/// The effort of turning to another pair of machines, or of moving a job.
const STEP_EFFORT: u64 = 20;
/// The effort between two looks at the interrupt. Tiny instances are done before the first.
const POLL_EFFORT: u64 = 2_000 * EFFORT_PER_WORK;
/// A pair of machines first tries this many jobs of each, then this factor more until all.
const FIRST_WINDOW: usize = 32;
const WINDOW_GROWTH: usize = 8;

/// Improves the schedule until no move or swap helps, the work is spent or the interrupt fires.
pub(crate) fn even_out(
    instance: &Instance,
    objective: Objective,
    schedule: Schedule,
    work: u64,
    interrupt: &Interrupt,
) -> Schedule {
    let is_small = instance.job_count() + instance.machine_count() <= SMALL_SIZE;
    let work = if is_small { work.max(SMALL_WORK) } else { work };
    let limit = work.saturating_mul(EFFORT_PER_WORK);
    let mut meter = Meter { spent: 0, limit, next_poll: POLL_EFFORT, interrupt };
    meter.spent += Holdings::effort_to_build(instance);
    if meter.is_out() {
        return schedule;
    }
    let mut descent = Descent::new(instance, objective, &schedule, meter);
    while descent.round() {}
    Schedule::new(instance, descent.holdings.into_assignment()).expect("steps keep every limit")
}

struct Meter<'a> {
    spent: u64,
    limit: u64,
    next_poll: u64,
    interrupt: &'a Interrupt,
}

impl Meter<'_> {
    fn is_out(&mut self) -> bool {
        if self.spent >= self.next_poll {
            self.next_poll = self.spent + POLL_EFFORT;
            if self.interrupt.fired().is_some() {
                self.limit = 0;
            }
        }
        self.spent >= self.limit
    }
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
        self.meter.spent += machines;
        while self.steps - first_step < machines
            && let Some((cost, machine)) = self.worst.pop()
        {
            self.meter.spent += STEP_EFFORT;
            if self.meter.is_out() {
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
        self.meter.spent += gathering;
        if !self.holdings.has_wide_jobs() {
            let neighbours = self.holdings.neighbours().iter();
            self.partners = neighbours.map(|&other| (self.costs[other.index()], other)).collect();
        }
        // After a gain another machine may be the worst, but the gathering has to pay off first.
        let paid_off = self.meter.spent + gathering;
        let mut after = Bound::Unbounded;
        while let Some(&(cost, partner)) = self.partners.range((after, Bound::Unbounded)).next() {
            after = Bound::Excluded((cost, partner));
            self.meter.spent += STEP_EFFORT / 4;
            if self.costs[i] - cost <= self.even_enough || self.meter.is_out() {
                break;
            }
            let is_news =
                self.changed_at[i].max(self.changed_at[partner.index()]) > self.stuck_at[i];
            if partner != machine && is_news {
                self.trade([machine, partner]);
            }
            if self.steps > first_step && self.meter.spent >= paid_off {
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
            if saw_all || self.meter.is_out() {
                return;
            }
            window *= WINDOW_GROWTH;
        }
    }

    /// Fills both sides with up to `window` jobs that may cross; true if it left none out.
    fn list_offers(&mut self, [first, second]: [Machine; 2], window: usize) -> bool {
        let Self { instance, holdings, sign, meter, .. } = self;
        let mut saw_all = true;
        meter.spent += STEP_EFFORT;
        for (side, (from, to)) in self.sides.iter_mut().zip([(first, second), (second, first)]) {
            side.cost = self.costs[from.index()];
            side.may_give = holdings.count(from) > instance.min_jobs(from)
                && instance.max_jobs(to).is_none_or(|most| holdings.count(to) < most);
            side.offers.clear();
            saw_all &= holdings.sample(from, to, window, meter.spent, |job| {
                meter.spent += OFFER_EFFORT;
                let cost = |machine| instance.time(job, machine).map(|time| *sign * time as i64);
                let offer = || Some(Offer { job, there: cost(to)?, here: cost(from)? });
                side.offers.extend(offer());
            });
        }
        saw_all
    }

    fn apply(&mut self, pair: [Machine; 2], jobs: [Option<Job>; 2]) {
        self.steps += 1;
        self.meter.spent += 2 * STEP_EFFORT;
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
