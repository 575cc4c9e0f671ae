//! The 2-colouring behind Theorems 12 and 14.
//!
//! Each machine pairs up its ends of the jobs that it shares with another. Jobs and pairs then form
//! paths and even cycles (Lemma 11), and giving all jobs of each the same way round leaves every
//! machine one job of each of its pairs.

use std::cmp::Reverse;

use sched_model::{Job, Machine, Ticks};

/// A job as one of its two machines sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub time: Ticks,
    /// Twice the job's index, plus 1 on its second machine.
    id: u32,
    pub other: Machine,
}

impl End {
    pub fn job(self) -> Job {
        Job::new(self.id as usize / 2)
    }
}

/// For each machine, its ends of the shared jobs, largest first.
pub(crate) struct Ends {
    starts: Vec<usize>,
    all: Vec<End>,
}

impl Ends {
    pub fn new(
        machines: usize,
        shared: impl Iterator<Item = (Job, [(Machine, Ticks); 2])> + Clone,
    ) -> Self {
        // Each entry counts up to the end of its machine's range, then down to the start.
        let mut starts = vec![0; machines + 1];
        shared.clone().flat_map(|(_, sides)| sides).for_each(|side| starts[side.0.index()] += 1);
        (1..=machines).for_each(|machine| starts[machine] += starts[machine - 1]);
        let mut all = vec![End { time: 0, id: 0, other: Machine::new(0) }; starts[machines]];
        for (job, sides) in shared {
            for (side, (machine, time)) in sides.into_iter().enumerate() {
                let id = (2 * job.index() + side) as u32;
                starts[machine.index()] -= 1;
                all[starts[machine.index()]] = End { time, id, other: sides[1 - side].0 };
            }
        }
        for range in starts.windows(2) {
            all[range[0]..range[1]].sort_unstable_by_key(|end| (Reverse(end.time), end.id));
        }
        Self { starts, all }
    }

    pub fn on(&self, machine: Machine) -> &[End] {
        &self.all[self.starts[machine.index()]..self.starts[machine.index() + 1]]
    }
}

/// Values of `Pairing::partners` that are not ends.
const ABSENT: u32 = u32::MAX;
const ALONE: u32 = u32::MAX - 1;
const PROTECTED: u32 = u32::MAX - 2;

pub(crate) struct Pairing {
    partners: Vec<u32>,
}

impl Pairing {
    pub fn new(jobs: usize) -> Self {
        Self { partners: vec![ABSENT; 2 * jobs] }
    }

    /// Pairs the ends of one machine in order. A last odd one is promised nothing.
    pub fn pair_up(&mut self, mut ends: impl Iterator<Item = End>) {
        while let Some(first) = ends.next() {
            self.partners[first.id as usize] = ends.next().map_or(ALONE, |second| {
                self.partners[second.id as usize] = first.id;
                second.id
            });
        }
    }

    /// Promises this end at least half of its job.
    #[cfg(feature = "lp")]
    pub fn protect(&mut self, end: End) {
        self.partners[end.id as usize] = PROTECTED;
    }

    /// Calls `give` with each job and the side, 0 or 1, that gets it. The exception is one job on
    /// each path between two protected ends, which is left to be halved.
    pub fn alternate(mut self, mut give: impl FnMut(Job, usize)) {
        // Paths must be walked from an end, and towards a protected one; cycles remain.
        for kind in [Some(ALONE), Some(PROTECTED), None] {
            for start in 0..self.partners.len() {
                let partner = self.partners[start];
                if partner == ABSENT || kind.is_some_and(|kind| kind != partner) {
                    continue;
                }
                let mut loser = start;
                while self.partners.get(loser).is_some_and(|&partner| partner != ABSENT) {
                    let winner = loser ^ 1;
                    if std::mem::replace(&mut self.partners[loser], ABSENT) != PROTECTED {
                        give(Job::new(winner / 2), winner % 2);
                    }
                    loser = std::mem::replace(&mut self.partners[winner], ABSENT) as usize;
                }
            }
        }
    }
}
