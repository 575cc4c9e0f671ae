//! Seeded inputs for the kernels' tests and benchmarks.

use sched_model::testing::Dice;

use crate::kernels::{Block, Flip, LANES, Scan};

fn float(dice: &mut Dice) -> f32 {
    dice.roll(0, 1_000_000) as f32 / 9973.0
}

#[derive(Clone)]
pub struct Table {
    pub padded: Vec<f32>,
    pub history: Vec<f32>,
    pub flips: Vec<Flip>,
}

impl Table {
    pub fn new(seed: u64, rows: usize, columns: usize) -> Self {
        let dice = &mut Dice::new(seed);
        let flip = |item| Flip { cost: float(dice), sheds: dice.roll(1, 200) as u32, item };
        let flips: Vec<_> = (0..rows as u32).map(flip).collect();

        let mut padded = vec![0.0; 2 * columns];
        padded[columns + 1..].fill(f32::INFINITY);
        Self { padded, history: vec![0.0; (rows + 1) * columns], flips }
    }
}

pub struct Items {
    pub gains: Vec<f32>,
    pub sizes: Vec<i32>,
}

impl Items {
    pub fn new(seed: u64, count: usize) -> Self {
        let dice = &mut Dice::new(seed);
        let (gains, sizes) = (0..count).map(|_| (float(dice), dice.roll(0, 100) as i32)).unzip();
        Self { gains, sizes }
    }
}

pub struct Moves {
    blocks: Vec<Block>,
    there: Vec<[[f32; 2]; LANES]>,
    noise: Vec<[f32; LANES]>,
}

impl Moves {
    pub fn new(seed: u64, blocks: usize) -> Self {
        let dice = &mut Dice::new(seed);
        let mut lanes = || std::array::from_fn(|_| float(dice));
        let mut moves = Self { blocks: Vec::new(), there: Vec::new(), noise: Vec::new() };
        for _ in 0..blocks {
            let block =
                Block { reliefs: lanes(), burdens: lanes(), costs: lanes(), burdened: [0; LANES] };
            let (rooms, penalties) = (lanes(), lanes());
            moves.there.push(std::array::from_fn(|lane| [rooms[lane], penalties[lane]]));
            moves.blocks.push(block);
            moves.noise.push(lanes());
        }
        moves
    }

    pub fn scan(&self) -> Scan<'_> {
        let Self { blocks, there, noise } = self;
        Scan { blocks, there, noise, temperature: 0.3, excess: 40.0, penalty: 1.7 }
    }
}
