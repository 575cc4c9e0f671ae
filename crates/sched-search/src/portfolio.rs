//! Shares one thread's search between annealing at several pressures and diving.
//!
//! No single method suits every family, so each gets work until it has gone as long without an
//! improvement as the others have.

use crate::anneal::{Annealer, Recipe};
use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::{Pairs, Problem};
use crate::random::Random;
use crate::searcher::{Aim, Searcher};
use crate::tree::Diver;
use crate::tune;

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
    ) -> Self {
        let recipes = [
            Recipe {
                pressure: tune!("p1", 0.8),
                heat: tune!("h1", 0.07),
                reach: 5.0,
                counting: tune!("c1", 0.5),
            },
            Recipe {
                pressure: tune!("p2", 5.0),
                heat: tune!("h2", 0.1),
                reach: 5.0,
                counting: tune!("c2", 1.0),
            },
            Recipe {
                pressure: tune!("p3", 0.2),
                heat: tune!("h3", 0.07),
                reach: 5.0,
                counting: tune!("c3", 0.5),
            },
            Recipe {
                pressure: tune!("p4", 30.0),
                heat: tune!("h4", 0.5),
                reach: tune!("r4", 10.0),
                counting: tune!("c4", 0.8),
            },
        ];
        let mut entries: Vec<_> = recipes
            .map(|recipe| Entry { method: Method::Anneal(recipe), share: 1, debt: 0 })
            .into();
        entries.rotate_left(stream % recipes.len());
        let share = tune!("diveshare", 3.0) as u64;
        if Diver::suits(problem) && share > 0 {
            // A dive first has to solve its root, so annealing gets a head start of about that long.
            let debt = share * tune!("head", 300.0) as u64 * pairs.len() as u64;
            entries.push(Entry { method: Method::Dive, share, debt });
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
                        entry.debt = entry.debt.saturating_mul(2);
                    }
                    true
                }
            };
            entry.debt = entry.debt.saturating_add(meter.spent() - before);
            if aim.value < value {
                if tune!("plog", 0.0) > 0.0 {
                    eprint!("{}:{} ", self.current, aim.value);
                }
                entry.debt -= entry.debt / tune!("forgive", 3.0) as u64;
            }
            if may_switch {
                let owed = |&index: &usize| self.entries[index].debt / self.entries[index].share;
                self.current = (0..self.entries.len()).min_by_key(owed).expect("there are methods");
            }
        }
    }
}
