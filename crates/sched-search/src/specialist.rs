//! Picks a further method by the instance's structure, and gives it its turns.

use crate::backjump::Backjumping;
use crate::incumbent::Incumbent;
use crate::lp::RootDuals;
use crate::patterns::{Kinds, Patterns};
use crate::peeling::Peeling;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::settings::Settings;
use crate::tree::{Diver, Packing};

parameters! {
    /// The parts of the work, up to one thread. Set by trial.
    SPECIALIST: SpecialistParameters {
        /// Where they apply, the others are mostly the best method.
        share: f64 = 0.5,
        /// Backjumping mostly is not, and succeeds soon or never.
        backjumping_share: f64 = 0.1,
    }
}

pub(crate) struct Specialist<'a> {
    pub searcher: Box<dyn Searcher + 'a>,
    pub local: LocalIncumbent,
    share: f64,
    /// Turns that it is owed.
    credit: f64,
}

impl<'a> Specialist<'a> {
    pub fn new(
        problem: &'a Problem,
        duals: &'a RootDuals,
        incumbent: &Incumbent,
        settings: &Settings,
    ) -> Option<Self> {
        let (random, levels) =
            (|| Random::new(settings.seed, settings.threads), (incumbent.bound, incumbent.value));
        let with = |searcher: Box<dyn Searcher + 'a>, share| Self {
            searcher,
            local: LocalIncumbent::new(incumbent),
            share,
            credit: 1.0,
        };
        let diver = Diver::leads(problem, levels.0).then(|| Diver::new(problem, duals, random()));
        // The bundle method is quicker than the simplex method, but has no kinds of jobs.
        let kinds = Kinds::new(problem, levels).filter(|it| diver.is_none() || it.are_few());
        let patterns =
            kinds.map(|it| Patterns::new(it, &duals.plain, levels.0, settings.recorder, random()));
        (patterns.map(|it| with(Box::new(it), SPECIALIST.share)))
            .or_else(|| Some(with(Box::new(diver?), SPECIALIST.share)))
            .or_else(|| Some(with(Box::new(Peeling::new(problem, random())?), SPECIALIST.share)))
            .or_else(|| {
                let backjumping = Backjumping::new(problem, random())?;
                Some(with(Box::new(backjumping), SPECIALIST.backjumping_share))
            })
            .or_else(|| {
                let packing = Packing::new(problem, duals, levels.0, settings.recorder, random())?;
                Some(with(Box::new(packing), SPECIALIST.share))
            })
    }

    /// Whether it gets one of these threads in the next round.
    pub fn takes_turn(&mut self, threads: usize) -> bool {
        let is_due = self.credit >= 1.0 && !self.searcher.is_spent();
        self.credit += (self.share * threads as f64).min(1.0) - f64::from(is_due);
        is_due
    }
}

#[cfg(test)]
mod tests {
    use sched_model::testing::{Dice, brute_force};
    use sched_model::{Instance, Interrupt, Machine};

    use super::*;
    use crate::budget::Budget;
    use crate::samples::{OBJECTIVES, first_incumbent};
    use crate::statistics::Method;

    /// Runs the specialist alone from the first schedule, and holds what it finds against brute force.
    /// Gives how often the method found the optimum, and how often it proved it.
    fn alone(seeds: u64, method: Method, draw: fn(&mut Dice) -> Instance) -> [usize; 2] {
        let (interrupt, mut counts) = (Interrupt::new(), [0; 2]);
        for (seed, objective) in itertools::iproduct!(0..seeds, OBJECTIVES) {
            let instance = draw(&mut Dice::new(seed));
            let problem = Problem::new(&instance, objective);
            let Some(mut incumbent) = first_incumbent(&problem).filter(|it| !it.is_proved()) else {
                continue;
            };
            let duals = RootDuals::by_speed(&problem);
            let Some(Specialist { mut searcher, mut local, .. }) =
                Specialist::new(&problem, &duals, &incumbent, &Settings::new().seed(seed))
            else {
                continue;
            };
            for _ in 0..10 {
                local.follow(&incumbent);
                searcher.improve(&mut local, &mut Budget::new(20_000, &interrupt));
                if let Some((target, proof, by)) = local.proof.take() {
                    let claim = sched_check::verify_certificate(&instance, &proof).unwrap();
                    assert_eq!(claim.bound, problem.refutation(target).bound);
                    incumbent.accept(target, proof, by);
                }
                incumbent.offer_assignment(local.best.clone(), local.value_by);
                if incumbent.is_proved() {
                    break;
                }
            }
            let optimum = problem.level_of(&brute_force(&instance, objective).unwrap());
            let Incumbent { value, bound, value_by, bound_by, .. } = incumbent;
            assert!(bound <= optimum && optimum <= value && value == local.value, "{seed}");
            counts[0] += usize::from(value == optimum && value_by == method);
            counts[1] += usize::from(bound == optimum && bound_by == method);
        }
        counts
    }

    #[test]
    fn patterns_find_and_prove_optima_among_twins_with_bans_and_initial_loads() {
        let [found, proved] = alone(1500, Method::Patterns, |dice| {
            let (machines, kinds) = (dice.roll(2, 4) as usize, dice.roll(1, 2) as usize);
            let mut builder = Instance::builder();
            builder.machines(machines).unwrap();
            for _ in 0..dice.roll(2, 5) {
                let times = [dice.roll(0, 30), dice.roll(0, 30)];
                let allowed = if dice.one_in(5) { 1 } else { kinds };
                for _ in 0..dice.roll(2, 4) / 2 {
                    let own = (0..machines).filter(|machine| machine % kinds < allowed);
                    builder.job("", own.map(|it| (Machine::new(it), times[it % kinds]))).unwrap();
                }
            }
            let load = if dice.one_in(3) { dice.roll(0, 40) } else { 0 };
            builder.initial_load(Machine::new(0), load).unwrap();
            builder.build().unwrap()
        });
        assert!(found > 200 && proved > 400, "{found} {proved}");
    }

    #[test]
    fn patterns_keep_and_use_limits_on_counts() {
        let [found, proved] = alone(1200, Method::Patterns, |dice| {
            let (machines, grain) = (dice.roll(2, 3) as usize, dice.roll(1, 3));
            let (jobs, mut builder) = (dice.roll(4, 9) as usize, Instance::builder());
            builder.machines(machines).unwrap();
            let (most, least) =
                (jobs.div_ceil(machines) + dice.roll(0, 3) as usize / 3, dice.roll(0, 2));
            for machine in (0..machines).map(Machine::new) {
                builder.max_jobs(machine, most).unwrap();
                builder.min_jobs(machine, least as usize / 2).unwrap();
            }
            for _ in 0..jobs {
                let time = grain * dice.roll(1, 6) * dice.roll(0, 9);
                builder.job("", (0..machines).map(|it| (Machine::new(it), time))).unwrap();
            }
            builder.initial_load(Machine::new(0), dice.roll(0, 9).saturating_sub(6)).unwrap();
            builder.build().unwrap()
        });
        assert!(found > 100 && proved > 300, "{found} {proved}");
    }

    #[test]
    fn patterns_need_no_wide_table_where_a_need_cuts_sizes_off() {
        let [found, _] = alone(200, Method::Patterns, |dice| {
            let mut builder = Instance::builder();
            builder.machines(3).unwrap();
            for time in [(); 8].map(|()| dice.roll(1, 100) << 40) {
                builder.job("", (0..3).map(|it| (Machine::new(it), time))).unwrap();
            }
            builder.initial_load(Machine::new(0), 1).unwrap();
            builder.build().unwrap()
        });
        assert!(found > 50, "{found}");
    }

    #[test]
    fn packing_finds_and_proves_optima_of_near_equal_times() {
        let [found, proved] = alone(1500, Method::Packing, |dice| {
            let (machines, mut builder) = (4, Instance::builder());
            builder.machines(machines).unwrap();
            for _ in 0..dice.roll(5, 9) {
                let (banned, base) = (dice.roll(0, 19) as usize, dice.roll(100, 108));
                let own = (0..machines).filter(|&machine| machine != banned);
                let times =
                    Vec::from_iter(own.map(|it| (Machine::new(it), base + dice.roll(0, 9))));
                builder.job("", times).unwrap();
            }
            builder.initial_load(Machine::new(0), dice.roll(0, 9).saturating_sub(5)).unwrap();
            builder.max_jobs(Machine::new(1), dice.roll(2, 9) as usize).unwrap();
            builder.min_jobs(Machine::new(2), dice.roll(0, 9) as usize / 4).unwrap();
            builder.build().unwrap()
        });
        assert!(found > 300 && proved > 300, "{found} {proved}");
    }

    #[test]
    fn peeling_finds_optima_with_many_digits() {
        let [found, _] = alone(30, Method::Peeling, |dice| {
            Instance::identical(2, &[(); 13].map(|()| dice.roll(1, 1 << 40))).unwrap()
        });
        assert!(found > 40, "{found}");
    }

    #[test]
    fn backjumping_proves_optima_of_graphs() {
        let [_, proved] = alone(600, Method::Backjumping, |dice| {
            let mut builder = Instance::builder();
            builder.machines(9).unwrap();
            for _ in 0..dice.roll(9, 13) {
                let first = dice.roll(0, 7);
                let ends = [first, dice.roll(first + 1, 8)];
                builder
                    .job("", ends.map(|it| (Machine::new(it as usize), dice.roll(1, 6))))
                    .unwrap();
            }
            builder.build().unwrap()
        });
        assert!(proved > 200, "{proved}");
    }
}
