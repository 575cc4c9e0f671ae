//! Noisy float shares as exact integers, so that all that follows is free of rounding errors.

use std::cmp::Reverse;
use std::ops::Range;

use sched_model::{Fractional, Instance, Job, Machine, Ticks};

use crate::RoundError;

/// The mass of one part of a job, and the size of a slot.
pub(crate) const ONE: u64 = 1 << 48;
/// Smaller shares are dropped.
const NOISE: f64 = 1e-9;
/// How far a share may be below 0, and a job's total from 1.
const TOLERANCE: f64 = 1e-4;

/// The parts of a job that the matching has to place. Such parts are numbered in the jobs' order.
#[derive(Clone, Copy, Default)]
pub(crate) struct LooseParts(u32);

impl LooseParts {
    /// A job has one or two. The lowest bit says which, so that a [`Piece`] stays small.
    fn new(first: usize, count: usize) -> Self {
        Self(2 * first as u32 + u32::from(count == 2))
    }

    pub fn range(self) -> Range<u32> {
        self.0 / 2..self.0 / 2 + 1 + self.0 % 2
    }
}

/// What a machine has of a job beyond whole parts: a mass strictly between 0 and [`ONE`].
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub machine: Machine,
    pub parts: LooseParts,
    pub time: Ticks,
    pub mass: u64,
}

/// A fractional assignment in which each job's masses add up to exactly `PARTS` times [`ONE`].
pub(crate) struct Shares<'a, const PARTS: usize> {
    instance: &'a Instance,
    /// For each job, the machines of the parts that need no rounding.
    settled: Vec<[Option<Machine>; PARTS]>,
    loose: usize,
    /// By machine, and on each machine longest first.
    pieces: Vec<Piece>,
}

impl<'a, const PARTS: usize> Shares<'a, PARTS> {
    pub fn new(instance: &'a Instance, fractional: &Fractional) -> Result<Self, RoundError> {
        let (found, expected) = (fractional.job_count(), instance.job_count());
        if found != expected {
            return Err(RoundError::WrongLength { found, expected });
        }
        let (mut settled, mut pieces, mut row) = (Vec::new(), Vec::new(), Vec::new());
        let mut loose = 0;
        for job in instance.jobs() {
            exact_row(instance, job, fractional.shares(job), PARTS as u64 * ONE, &mut row)?;
            let mut whole = row.iter().flat_map(|x| (0..x.mass / ONE).map(|_| x.machine));
            let machines = [(); PARTS].map(|()| whole.next());
            let count = machines.iter().filter(|machine| machine.is_none()).count();
            let parts = LooseParts::new(loose, count);
            loose += count;
            settled.push(machines);
            let rests = row.iter().map(|&piece| Piece { mass: piece.mass % ONE, parts, ..piece });
            pieces.extend(rests.filter(|rest| rest.mass > 0));
        }
        pieces.sort_unstable_by_key(|piece| (piece.machine, Reverse(piece.time), piece.parts.0));
        Ok(Self { instance, settled, loose, pieces })
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The number of parts that the matching has to place.
    pub fn loose(&self) -> usize {
        self.loose
    }

    /// The machine of every part, given those of the loose ones.
    pub fn complete(&self, loose: Vec<Machine>) -> Vec<[Machine; PARTS]> {
        let mut loose = loose.into_iter();
        let mut place = |part: Option<_>| part.or_else(|| loose.next()).expect("one for each");
        self.settled.iter().map(|parts| parts.map(&mut place)).collect()
    }

    /// Checks that each load has moved by less than a part of the machine's longest piece.
    pub fn check_promise(&self, placed: &[[Machine; PARTS]]) -> Result<(), RoundError> {
        let weigh = |time: Ticks, mass: u64| i128::from(time) * i128::from(mass);
        let mut moved = vec![0; self.instance.machine_count()];
        let mut allowed = vec![1; moved.len()];
        for piece in &self.pieces {
            let machine = piece.machine.index();
            moved[machine] -= weigh(piece.time, piece.mass);
            allowed[machine] = weigh(piece.time, ONE).max(allowed[machine]);
        }
        for (job, (settled, placed)) in self.instance.jobs().zip(self.settled.iter().zip(placed)) {
            for (_, &machine) in settled.iter().zip(placed).filter(|(part, _)| part.is_none()) {
                let time = self.instance.time(job, machine).ok_or(RoundError::BrokenPromise)?;
                moved[machine.index()] += weigh(time, ONE);
            }
        }
        let kept = moved.iter().zip(&allowed).all(|(moved, &allowed)| moved.abs() < allowed);
        kept.then_some(()).ok_or(RoundError::BrokenPromise)
    }
}

/// Fills `row` with one piece for each machine of the job, with masses that add up to `whole`.
fn exact_row(
    instance: &Instance,
    job: Job,
    shares: &[(Machine, f64)],
    whole: u64,
    row: &mut Vec<Piece>,
) -> Result<(), RoundError> {
    if let Some(&(machine, share)) = shares.iter().find(|x| !x.1.is_finite() || x.1 < -TOLERANCE) {
        return Err(RoundError::bad_share(instance, job, machine, share));
    }
    let real = shares.iter().filter(|&&(_, share)| share >= NOISE);
    let total = real.clone().fold(0.0, |total, &(_, share)| total + share);
    if (total - 1.0).abs() > TOLERANCE {
        return Err(RoundError::BadTotal { job: instance.job_name(job).into(), total });
    }
    row.clear();
    // Rounding the running sum, which ends at exactly `total`, makes the masses add up.
    let (mut sum, mut given) = (0.0, 0);
    for &(machine, share) in real {
        let time = instance.time(job, machine);
        let time = time.ok_or_else(|| RoundError::bad_share(instance, job, machine, share))?;
        sum += share;
        let mass = (sum / total * whole as f64).round() as u64 - given;
        given += mass;
        row.push(Piece { machine, parts: LooseParts::default(), time, mass });
    }
    row.sort_unstable_by_key(|piece| piece.machine);
    row.dedup_by(|repeat, first| {
        let same = repeat.machine == first.machine;
        first.mass += if same { repeat.mass } else { 0 };
        same
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_refuses_a_lopsided_rounding() {
        let instance = Instance::identical(2, &[5, 5]).unwrap();
        let [left, right] = [0, 1].map(Machine::new);
        let fractional = Fractional::from_iter([[(left, 0.5), (right, 0.5)]; 2]);
        let shares = Shares::<1>::new(&instance, &fractional).unwrap();
        assert_eq!(shares.check_promise(&[[left], [right]]), Ok(()));
        assert_eq!(shares.check_promise(&[[left], [left]]), Err(RoundError::BrokenPromise));
    }
}
