//! The moves that relieve one machine, laid out for scanning.

use crate::kernels::{Block, LANES};

/// Moving one job to one of its candidates. It lowers the level of one machine and raises that of
/// another: for makespan it relieves the machine that the job leaves, for max-min the other one.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub relief: f32,
    pub burden: f32,
    /// The change in the job's reduced cost.
    pub cost: f32,
    pub burdened: u32,
    /// The candidate that the job moves to.
    pub pair: u32,
}

pub(super) struct Moves {
    blocks: Vec<Block>,
    pairs: Vec<u32>,
}

const UNUSED: Move = Move { relief: 0.0, burden: 0.0, cost: f32::INFINITY, burdened: 0, pair: 0 };

/// A list grows by one part in this many, and a block. Most hold only a few.
const GROWTH_PART: usize = 4;

impl Moves {
    /// Moving aligned blocks is slow, so a list starts with room to spare for this many moves.
    pub fn with_room(moves: usize) -> Self {
        let room = moves + moves / GROWTH_PART;
        Self { blocks: Vec::with_capacity(room.div_ceil(LANES)), pairs: Vec::with_capacity(room) }
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks[..self.len().div_ceil(LANES)]
    }

    #[inline]
    pub fn get(&self, place: usize) -> Option<Move> {
        let pair = *self.pairs.get(place)?;
        let (block, lane) = (&self.blocks[place / LANES], place % LANES);
        let (relief, burden) = (block.reliefs[lane], block.burdens[lane]);
        Some(Move { relief, burden, cost: block.costs[lane], burdened: block.burdened[lane], pair })
    }

    #[inline]
    fn write(&mut self, place: usize, step: Move) {
        let (block, lane) = (&mut self.blocks[place / LANES], place % LANES);
        (block.reliefs[lane], block.burdens[lane]) = (step.relief, step.burden);
        (block.costs[lane], block.burdened[lane]) = (step.cost, step.burdened);
    }

    #[inline]
    pub fn push(&mut self, step: Move) {
        if self.len() == self.blocks.len() * LANES {
            if self.blocks.len() == self.blocks.capacity() {
                self.blocks.reserve_exact(1 + self.blocks.len() / GROWTH_PART);
            }
            let (zeros, costs) = ([0.0; LANES], [UNUSED.cost; LANES]);
            self.blocks.push(Block { reliefs: zeros, burdens: zeros, costs, burdened: [0; LANES] });
        }
        self.write(self.len(), step);
        self.pairs.push(step.pair);
    }

    /// Puts the last move in this one's place, and gives that move's pair.
    #[inline]
    pub fn swap_remove(&mut self, place: usize) -> u32 {
        let end = self.len() - 1;
        let last = self.get(end).expect("the list is not empty");
        self.write(place, last);
        self.write(end, UNUSED);
        self.pairs.swap_remove(place);
        last.pair
    }
}
