//! Chooses where to split a node.

use sched_check::Node;
use sched_model::certificate::{Branch, Step};
use sched_model::{Job, Machine};

use super::bundle::Bundle;
use super::tariff::Tariff;
use crate::tune;

/// Splits where the LP's solution is least decided and most is at stake.
pub(super) fn by_shares(node: &Node, bundle: &Bundle, tariff: &Tariff) -> Step {
    let (relaxation, shares) = (&bundle.relaxation, bundle.shares());
    let mut likeliest = vec![(-1.0, 0, 0); relaxation.free.len()];
    let mut count_split = (tune!("countfrac", 0.2) as f32, None);
    let mut degree = vec![0u32; relaxation.free.len()];
    for sack in &relaxation.sacks {
        let (machine, copies) = (sack.machines.start, sack.machines.len() as f32);
        let bin = &node.bins()[machine];
        let mut count = 0.0;
        for (place, item) in sack.items.clone().zip(bin.items()) {
            let share = shares[place];
            count += share;
            let score = share * copies - 1e-4 * relaxation.costs[place] / tariff.job_scale as f32;
            let best = &mut likeliest[relaxation.places[place] as usize];
            degree[relaxation.places[place] as usize] += 1;
            if score > best.0 || best.0 == -1.0 {
                *best = (score, machine, item.size);
            }
        }
        let (floor, doubt) = (count as usize, count.fract().min(1.0 - count.fract()));
        let (least, most) = bin.counts().into_inner();
        if tune!("counts", 0.0) > 0.0 && (least..most).contains(&floor) && doubt > count_split.0 {
            let machine = Machine::new(machine);
            let floor = floor + node.fixed_count(machine);
            let step = if count.fract() < 0.5 {
                Step::AtMost { machine, count: floor }
            } else {
                Step::AtLeast { machine, count: floor + 1 }
            };
            count_split = (doubt, Some(step));
        }
    }
    if let Some(step) = count_split.1 {
        return step;
    }
    let (pz, ps, pf, pd) = (
        tune!("bz", 1.0) as f32,
        tune!("bs", 0.0) as f32,
        tune!("bf", 1.0) as f32,
        tune!("bd", 0.0) as f32,
    );
    let lowest = bundle.best[..likeliest.len()].iter().copied().fold(f32::INFINITY, f32::min);
    let urgency = |place: usize| {
        let (share, machine, size) = likeliest[place];
        let doubt = share.min(1.0 - share).max(0.0) + 0.01;
        let weighted = (tariff.weights[machine] * size.abs() as f64) as f32 + 1e-3;
        libm::powf(doubt, pf)
            * libm::powf(bundle.best[place] - lowest + 1e-3, pz)
            * libm::powf(weighted, ps)
            / libm::powf(degree[place] as f32, pd)
    };
    let place = (0..likeliest.len())
        .map(|p| (urgency(p), p))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .expect("a free job")
        .1;
    with_twins(
        node,
        Job::new(relaxation.free[place] as usize),
        likeliest[place].1,
        tariff.bases.len(),
    )
}

/// Fills the machine with the least room first, longest job first, so that waste shows early.
pub(super) fn by_filling(node: &Node, jobs: usize, jobs_raise: bool) -> Step {
    let open = node.bins().iter().enumerate().filter(|(_, bin)| !bin.items().is_empty());
    let (machine, bin) =
        open.min_by_key(|(_, bin)| (bin.room() == 0, bin.room().abs())).expect("a free job");
    let longest = if jobs_raise { bin.items().last() } else { bin.items().first() };
    with_twins(node, longest.expect("not empty").job, machine, jobs)
}

fn with_twins(node: &Node, job: Job, machine: usize, jobs: usize) -> Step {
    let bins = node.bins();
    let mut branch = Branch::new(job, Machine::new(machine));
    let twins = (0..bins.len()).filter(|&other| other != machine && bins[other] == bins[machine]);
    branch.twin_machines = twins.map(Machine::new).collect();
    branch.twin_jobs = twin_jobs(node, job, machine, jobs);
    Step::Branch(branch)
}

fn twin_jobs(node: &Node, job: Job, machine: usize, jobs: usize) -> Vec<Job> {
    let size_in = |bin: &sched_check::Bin| {
        bin.items().iter().find(|item| item.job == job).map(|item| item.size)
    };
    let home = &node.bins()[machine];
    let size = size_in(home);
    let mut twins: Vec<_> = home
        .items()
        .iter()
        .filter(|item| Some(item.size) == size && item.job != job)
        .map(|item| item.job)
        .collect();
    let mut sizes = vec![None; if twins.is_empty() { 0 } else { jobs }];
    for bin in node.bins() {
        if twins.is_empty() {
            break;
        }
        bin.items().iter().for_each(|item| sizes[item.job.index()] = Some(item.size));
        twins.retain(|twin| sizes[twin.index()] == sizes[job.index()]);
        bin.items().iter().for_each(|item| sizes[item.job.index()] = None);
    }
    twins
}
