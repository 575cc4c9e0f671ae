//! Shares one thread's search between annealing at several pressures and diving.
//!
//! No single method suits every family, so each gets work until it has gone as long without an
//! improvement as the others have.

use crate::anneal::{Annealer, Recipe};
use crate::lp::Guide;
use crate::meter::Meter;
use crate::pairs::Pairs;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{Aim, Searcher};
use crate::tree::Diver;

/// Low pressure suits instances that the LP describes well. High pressure suits those that it does
/// not, such as near-equal times or a few jobs on each machine.
const RECIPES: [Recipe; 4] = [
    Recipe { pressure: 0.4, heat: 0.07, reach: 5.0, counting: 0.5 },
    Recipe { pressure: 2.5, heat: 0.1, reach: 5.0, counting: 1.0 },
    Recipe { pressure: 0.1, heat: 0.07, reach: 5.0, counting: 0.5 },
    Recipe { pressure: 15.0, heat: 0.5, reach: 10.0, counting: 0.8 },
];
/// Diving's share of the work, against 1 for each recipe.
const DIVE_SHARE: u64 = 3;
/// A dive first has to solve its root, so annealing gets a head start of about that many beats.
const HEAD_START_PER_PAIR: u64 = 300;
/// An improvement earns back one part in this many of a method's work.
const FORGIVEN_PART: u64 = 3;

#[derive(Clone, Copy)]
enum Method {
    Anneal(Recipe),
    Dive,
}

struct Entry {
    method: Method,
    /// Its share of the work while nothing improves.
    share: u64,
    /// The work that it has had, less what its improvements have earned back.
    debt: u64,
}

pub(crate) struct Portfolio<'a> {
    annealer: Annealer<'a>,
    diver: Diver<'a>,
    entries: Vec<Entry>,
    current: usize,
}

impl<'a> Portfolio<'a> {
    pub fn new(
        problem: &'a Problem,
        pairs: &'a Pairs,
        guide: &'a Guide,
        random: Random,
        stream: usize,
        level: i64,
    ) -> Self {
        let anneal = |recipe| Entry { method: Method::Anneal(recipe), share: 1, debt: 0 };
        let mut entries = Vec::from(RECIPES.map(anneal));
        entries.rotate_left(stream % RECIPES.len());
        if Diver::suits(problem, level) {
            let debt = DIVE_SHARE * HEAD_START_PER_PAIR * pairs.len() as u64;
            entries.push(Entry { method: Method::Dive, share: DIVE_SHARE, debt });
        }
        let diver = Diver::new(problem, guide, random.clone());
        Self { annealer: Annealer::new(problem, pairs, guide, random), diver, entries, current: 0 }
    }
}

impl Searcher for Portfolio<'_> {
    fn improve(&mut self, aim: &mut Aim, meter: &mut Meter) {
        while !aim.is_met() && !meter.is_up() {
            let (entry, before, value) =
                (&mut self.entries[self.current], meter.spent(), aim.value);
            let may_switch = match entry.method {
                Method::Anneal(recipe) => self.annealer.anneal(recipe, aim, meter),
                Method::Dive => {
                    if !self.diver.dive(aim, meter) {
                        entry.debt = entry.debt.saturating_mul(2).saturating_add(1);
                    }
                    true
                }
            };
            entry.debt = entry.debt.saturating_add(meter.spent() - before);
            if aim.value < value {
                entry.debt -= entry.debt / FORGIVEN_PART;
            }
            if may_switch {
                let owed = |&index: &usize| self.entries[index].debt / self.entries[index].share;
                self.current = (0..self.entries.len()).min_by_key(owed).expect("there are methods");
            }
        }
    }
}
