//! Both objectives as one packing problem.
//!
//! Under max-min, times and targets are negated: "at least T" becomes "at most −T". A target's
//! *level* is that signed value in the instance's unit, so a higher level is always easier to meet.

use sched_model::{Instance, Machine, Objective, Ticks};

/// The value that every machine's load must meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    /// The level times `parts`.
    level: i128,
    /// Sizes count in this many parts of a tick or, for a whole level, in the instance's unit.
    parts: i128,
    unit: Ticks,
}

/// 1 for makespan, −1 for max-min.
pub(crate) fn sign(objective: Objective) -> i64 {
    match objective {
        Objective::Makespan => 1,
        Objective::MaxMin => -1,
    }
}

impl<'a> Target<'a> {
    /// The target at a whole level.
    pub fn new(instance: &'a Instance, objective: Objective, level: i64) -> Self {
        Self { instance, objective, level: level.into(), parts: 1, unit: instance.unit() }
    }

    /// The target of `ticks / parts`.
    pub fn fraction(
        instance: &'a Instance,
        objective: Objective,
        ticks: Ticks,
        parts: u32,
    ) -> Self {
        let level = i128::from(sign(objective)) * i128::from(ticks);
        Self { instance, objective, level, parts: parts.into(), unit: 1 }
    }

    /// The highest whole level that is no easier.
    pub fn whole_level(&self) -> i128 {
        self.level.div_euclid(self.parts * i128::from(self.instance.unit() / self.unit))
    }

    /// The target itself, signed.
    pub fn level(&self) -> i128 {
        self.level
    }

    /// A time on this target's scale, signed.
    pub fn signed(&self, time: Ticks) -> i128 {
        let units = if self.unit == 1 { time } else { time / self.unit };
        i128::from(sign(self.objective)) * i128::from(units) * self.parts
    }

    /// The most that the sizes of the machine's jobs may add up to.
    pub fn room(&self, machine: Machine) -> i128 {
        let room = self.level - self.signed(self.instance.initial_load(machine));
        if self.objective == Objective::MaxMin { room.min(0) } else { room }
    }

    /// The size of a job on a machine with this room; `None` if it does not fit.
    pub fn size(&self, time: Ticks, room: i128) -> Option<i128> {
        let size = self.signed(time);
        match self.objective {
            Objective::Makespan => (size <= room).then_some(size),
            Objective::MaxMin => Some(size.max(room)),
        }
    }
}

/// A level that every schedule meets.
pub(crate) fn easiest_level(instance: &Instance, objective: Objective) -> i64 {
    if objective == Objective::MaxMin {
        return 0;
    }
    let longest = |job| instance.times(job).map(|(_, time)| time).max().unwrap_or(0);
    let initial = instance.machines().map(|machine| instance.initial_load(machine)).max();
    let total = instance.jobs().map(longest).sum::<Ticks>() + initial.unwrap_or(0);
    (total / instance.unit()) as i64
}
