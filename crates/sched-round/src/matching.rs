//! Bipartite matching by rounds of disjoint depth-first searches (Pothen and Fan).
//!
//! petgraph's `maximum_matching` clears a label for every node after each search, which is
//! quadratic, and recurses along augmenting paths, which are long in a graph of slots.

use petgraph::csr::Csr;

/// Slots come first, then parts of jobs. Edges lead from a part to its slots, and are marked if
/// they carry most of the slot's mass.
pub(crate) type Graph = Csr<(), bool>;

const FREE: u32 = u32::MAX;

/// The slot of each part in a maximum matching that fills as many `full` slots as can be.
pub(crate) fn cover(graph: &Graph, full: &[bool]) -> Vec<Option<usize>> {
    let mut matching = Matching {
        graph,
        parts: full.len() as u32..graph.node_count() as u32,
        slots: vec![Slot { part: FREE, seen_in: 0 }; full.len()],
        slot_of: vec![FREE; graph.node_count()],
        round: 0,
        path: Vec::new(),
    };
    // An augmenting path never empties a slot, so the full ones stay filled.
    matching.maximise(|slot| full[slot as usize]);
    matching.maximise(|_| true);
    let slots = matching.parts.map(|part| matching.slot_of[part as usize]);
    slots.map(|slot| (slot != FREE).then_some(slot as usize)).collect()
}

#[derive(Clone, Copy)]
struct Slot {
    part: u32,
    /// The last round whose search went through it.
    seen_in: u32,
}

struct Matching<'a> {
    graph: &'a Graph,
    parts: std::ops::Range<u32>,
    slots: Vec<Slot>,
    slot_of: Vec<u32>,
    round: u32,
    /// The parts on the current search path, each with the number of its edges tried.
    path: Vec<(u32, usize)>,
}

impl Matching<'_> {
    /// Augments until no unmatched part can reach an empty slot that is `open`.
    fn maximise(&mut self, open: impl Fn(u32) -> bool + Copy) {
        self.take_heavy_edges(open);
        let mut waiting: Vec<_> =
            self.parts.clone().filter(|&part| self.slot_of[part as usize] == FREE).collect();
        loop {
            self.round += 1;
            let before = waiting.len();
            waiting.retain(|&part| !self.augment(part, open));
            if waiting.len() == before {
                return;
            }
        }
    }

    /// Starts from what the fractional assignment prefers.
    fn take_heavy_edges(&mut self, open: impl Fn(u32) -> bool) {
        for part in self.parts.clone() {
            let edges = self.graph.neighbors_slice(part).iter().zip(self.graph.edges_slice(part));
            let mut heavy = edges.filter(|(_, heavy)| **heavy).map(|(&slot, _)| slot);
            if self.slot_of[part as usize] == FREE
                && let Some(slot) = heavy.find(|&slot| self.is_empty(slot) && open(slot))
            {
                self.join(part, slot);
            }
        }
    }

    fn is_empty(&self, slot: u32) -> bool {
        self.slots[slot as usize].part == FREE
    }

    /// Puts the part in the slot, and gives the slot that it had.
    fn join(&mut self, part: u32, slot: u32) -> u32 {
        self.slots[slot as usize].part = part;
        std::mem::replace(&mut self.slot_of[part as usize], slot)
    }

    fn augment(&mut self, start: u32, open: impl Fn(u32) -> bool) -> bool {
        self.path.push((start, 0));
        while let Some((part, tried)) = self.path.pop() {
            let slots = self.graph.neighbors_slice(part);
            if tried == 0
                && let Some(&empty) = slots.iter().find(|&&slot| self.is_empty(slot) && open(slot))
            {
                let mut vacated = self.join(part, empty);
                while let Some((earlier, _)) = self.path.pop() {
                    vacated = self.join(earlier, vacated);
                }
                return true;
            }
            if tried < slots.len() {
                // Turning round each time keeps searches from blocking each other in the same way.
                let next = if self.round % 2 == 1 { tried } else { slots.len() - 1 - tried };
                let slot = &mut self.slots[slots[next] as usize];
                self.path.push((part, tried + 1));
                if slot.part != FREE && slot.seen_in != self.round {
                    slot.seen_in = self.round;
                    self.path.push((slot.part, 0));
                }
            }
        }
        false
    }
}
