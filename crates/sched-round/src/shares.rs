//! Noisy float shares as exact integers, so that all that follows is free of rounding errors.

use std::cmp::Reverse;

use sched_model::{Fractional, Instance, Job, Machine, Ticks};

use crate::RoundError;

/// The mass of one part of a job, and the size of a slot.
pub(crate) const ONE: u64 = 1 << 48;
/// Smaller shares are dropped.
const NOISE: f64 = 1e-9;
/// How far a share may be below 0, and a job's total from 1.
const TOLERANCE: f64 = 1e-4;

/// What a machine has of a job beyond whole parts: a mass strictly between 0 and [`ONE`].
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub machine: Machine,
    pub job: Job,
    pub time: Ticks,
    pub mass: u64,
}

/// A fractional assignment in which each job's masses add up to exactly `PARTS` times [`ONE`].
pub(crate) struct Shares<'a, const PARTS: usize> {
    instance: &'a Instance,
    /// For each job, the machines of the parts that need no rounding.
    settled: Vec<[Option<Machine>; PARTS]>,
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
        for job in instance.jobs() {
            exact_row(instance, job, fractional.shares(job), PARTS as u64 * ONE, &mut row)?;
            let mut whole = row.iter().flat_map(|x| (0..x.mass / ONE).map(|_| x.machine));
            settled.push([(); PARTS].map(|()| whole.next()));
            let rests = row.iter().map(|&piece| Piece { mass: piece.mass % ONE, ..piece });
            pieces.extend(rests.filter(|rest| rest.mass > 0));
        }
        pieces.sort_unstable_by_key(|piece| (piece.machine, Reverse(piece.time), piece.job));
        Ok(Self { instance, settled, pieces })
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The job of each part that the matching has to place, in order.
    pub fn loose_parts(&self) -> impl Iterator<Item = Job> {
        let parts = self.instance.jobs().zip(&self.settled);
        parts.flat_map(|(job, parts)| parts.iter().filter(|x| x.is_none()).map(move |_| job))
    }

    /// The machine of every part, given those of the loose ones.
    pub fn complete(
        &self,
        mut loose: impl Iterator<Item = Option<Machine>>,
    ) -> Result<Vec<[Machine; PARTS]>, RoundError> {
        let mut placed = vec![[Machine::new(0); PARTS]; self.settled.len()];
        for (part, settled) in placed.as_flattened_mut().iter_mut().zip(self.settled.as_flattened())
        {
            *part = settled.or_else(|| loose.next()?).ok_or(RoundError::BrokenPromise)?;
        }
        Ok(placed)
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
        row.push(Piece { machine, job, time, mass });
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
