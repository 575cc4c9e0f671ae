//! Chooses where to split a node: a job on its likeliest machine, or off it.
//!
//! The branching score is the fractionality of that pair times the job's price, and it favours what fails
//! first: a job that takes much of its machine's room, a machine with few jobs to choose from, and a job
//! whose branches were refuted lately. If the machine has twins, the job goes to any of them or to none, so
//! that they stay twins and share one knapsack.

use sched_check::Node;
use sched_model::certificate::Step;
use sched_model::{Job, Machine};

use crate::problem::Problem;
use crate::twins;

use super::bundle::Bundle;
use super::parameters::PROVER;

/// For each job, its part of the recent refutations that came right after a branch on it.
#[derive(Clone)]
pub(super) struct Blame(Vec<f32>);

impl Blame {
    pub fn new(problem: &Problem) -> Self {
        Self(vec![0.0; problem.jobs()])
    }

    pub fn add(&mut self, job: Job) {
        let faded =
            |blame: f32| if blame > MIN_BLAME { blame * (1.0 - PROVER.new_blame) } else { 0.0 };
        self.0.iter_mut().for_each(|blame| *blame = faded(*blame));
        self.0[job.index()] += PROVER.new_blame;
    }
}

/// Less is forgotten, since subnormal floats are slow.
const MIN_BLAME: f32 = 1e-9;

/// Branches on the pair with the highest score.
pub(super) fn by_shares(problem: &Problem, node: &Node, bundle: &Bundle, blame: &Blame) -> Step {
    let (relaxation, shares) = (&bundle.relaxation, bundle.shares());
    let lowest = bundle.best[..relaxation.free.len()].iter().copied().fold(f32::INFINITY, f32::min);
    let mut likeliest = vec![(0.0, 0, 0.0); relaxation.free.len()];
    let mut last_open = vec![(usize::MAX, 0); problem.jobs()];
    for (index, subproblem) in relaxation.subproblems.iter().enumerate() {
        let (machine, copies) = (subproblem.leader, subproblem.machines.len() as f32);
        let bin = &node.bins()[machine];
        bin.items().iter().for_each(|item| last_open[item.job.index()] = (machine, item.size));
        for (&place, share) in relaxation.places[subproblem.items.clone()]
            .iter()
            .zip(&shares[subproblem.items.clone()])
        {
            let best = &mut likeliest[place as usize];
            let (open_on, size) = last_open[relaxation.free[place as usize] as usize];
            if share * copies > best.0 && open_on == machine {
                let part = (size.abs() as f32 / bin.room().abs().max(1) as f32).min(1.0);
                let narrowness = part / (bin.items().len() as f32 * bin.items().len() as f32);
                *best = (share * copies, index, narrowness);
            }
        }
    }

    let score = |place: usize| {
        let (share, _, narrowness) = likeliest[place];
        let blame = 1.0 + PROVER.blame_weight * blame.0[relaxation.free[place] as usize];
        let fractionality = share.min(1.0 - share).max(0.0) + PROVER.min_fractionality;
        fractionality * (bundle.best[place] - lowest + PROVER.min_price) * narrowness * blame
    };
    let candidates = (0..likeliest.len()).filter(|&place| likeliest[place].0 > 0.0);
    let Some(place) = candidates.max_by(|&a, &b| score(a).total_cmp(&score(b))) else {
        return by_filling(problem, node);
    };
    let (job, (share, index, _)) = (Job::new(relaxation.free[place] as usize), likeliest[place]);
    let twins = relaxation.machines(&relaxation.subproblems[index]);
    let is_elsewhere = |machine: usize| {
        !twins.contains(&machine) && node.bins()[machine].items().iter().any(|it| it.job == job)
    };
    // Up to that size a proof needs no later version of the format.
    let is_large = problem.jobs() > PROVER.max_unpriced_jobs;
    if is_large
        && twins.len() > 1
        && share < 1.0 - PROVER.min_fractionality
        && (0..problem.machines()).any(is_elsewhere)
    {
        return Step::among(job, twins.iter().copied().map(Machine::new).collect());
    }
    twins::branch(problem, node, job, twins[0])
}

/// Fills the machine with the least room first, longest job first, so that waste shows early.
pub(super) fn by_filling(problem: &Problem, node: &Node) -> Step {
    let open = node.bins().iter().enumerate().filter(|(_, bin)| !bin.items().is_empty());
    let (machine, bin) =
        open.min_by_key(|(_, bin)| (bin.room() == 0, bin.room().abs())).expect("a free job");
    let longest = if problem.jobs_raise() { bin.items().last() } else { bin.items().first() };
    twins::branch(problem, node, longest.expect("not empty").job, machine)
}
