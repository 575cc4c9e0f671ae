//! Each machine pours its pieces, longest first, into slots of size one.
//!
//! The masses are then a fractional matching that covers every job and every full slot, so a whole
//! matching does too. Any job in a slot is no longer than those in the slot before it and no
//! shorter than those in the slot after it, which bounds the load from both sides.

use petgraph::csr::Csr;
use sched_model::{Job, Machine};

use crate::matching::Graph;
use crate::shares::{ONE, Piece};

/// Masses below this are taken for a solver's noise.
const SLIVER: u64 = ONE >> 14;

pub(crate) struct Slots {
    machines: Vec<Machine>,
    full: Vec<bool>,
    /// Job, slot and mass, in increasing order.
    edges: Vec<(Job, u32, u64)>,
}

impl Slots {
    /// The pieces come by machine, and on each machine longest first.
    pub fn fill(pieces: &[Piece]) -> Self {
        let (mut machines, mut rooms, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for piece in pieces {
            let mut left = piece.mass;
            while left > 0 {
                if machines.last() != Some(&piece.machine) || rooms.last() == Some(&0) {
                    machines.push(piece.machine);
                    rooms.push(ONE);
                }
                let slot = rooms.len() - 1;
                let poured = left.min(rooms[slot]);
                rooms[slot] -= poured;
                left -= poured;
                edges.push((piece.job, slot as u32, poured));
            }
        }
        let least = least_real_mass(edges.iter().map(|edge| edge.2).chain(rooms.iter().copied()));
        edges.retain(|&(_, _, mass)| mass >= least);
        edges.sort_unstable();
        Self { machines, full: rooms.iter().map(|&room| room < least).collect(), edges }
    }

    /// For each slot, whether it must get a job.
    pub fn full(&self) -> &[bool] {
        &self.full
    }

    pub fn machine(&self, slot: usize) -> Machine {
        self.machines[slot]
    }

    /// Joins each part, given by its job in increasing order, to the slots that hold that job.
    pub fn graph(&self, parts: impl Iterator<Item = Job>) -> Graph {
        let slot_count = self.machines.len() as u32;
        let (mut rest, mut edges) = (&self.edges[..], Vec::with_capacity(self.edges.len()));
        for (node, job) in (slot_count..).zip(parts) {
            rest = &rest[rest.iter().take_while(|edge| edge.0 < job).count()..];
            let own = rest.iter().take_while(|edge| edge.0 == job);
            edges.extend(own.map(|&(_, slot, mass)| (node, slot, mass > ONE / 2)));
        }
        Csr::from_sorted_edges(&edges).expect("a piece meets a slot once, and edges are sorted")
    }
}

/// The mass below which an edge can be dropped, and a slot's empty room ignored.
///
/// Noise must not open a further slot or excuse one from being filled. Matchings have whole sizes,
/// so as long as all that is ignored adds up to less than one job, the matching still exists.
fn least_real_mass(masses: impl Iterator<Item = u64>) -> u64 {
    let mut slivers: Vec<_> = masses.filter(|mass| (1..SLIVER).contains(mass)).collect();
    slivers.sort_unstable();
    let mut ignored = 0;
    let too_much = slivers.into_iter().find(|sliver| {
        ignored += sliver;
        ignored >= ONE
    });
    too_much.unwrap_or(SLIVER)
}
