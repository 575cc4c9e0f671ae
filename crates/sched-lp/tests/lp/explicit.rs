//! Each bound is the best feasible target of its LP, written out in full and solved by CBC.

use coin_cbc::{Col, Model};
use sched_lp::{Relaxation, Settings, Verdict, test_target};
use sched_model::testing::constrained_instance;
use sched_model::{Instance, Job, Machine, Objective};

use crate::brute_force::verified;

/// A row that holds Σ coefficient · column between two limits.
type Row = (f64, Vec<(Col, f64)>, f64);

const FREE: f64 = f64::INFINITY;

fn subsets<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let subset = |mask: usize| (0..items.len()).filter(move |item| mask >> item & 1 == 1);
    (0..1 << items.len()).map(move |mask| subset(mask).map(|item| items[item]).collect())
}

fn times_on(instance: &Instance, machine: Machine) -> Vec<(Job, f64)> {
    instance.jobs().filter_map(|job| Some((job, instance.time(job, machine)? as f64))).collect()
}

fn cut_rows(columns: &[(Col, f64)], room: f64) -> Vec<Row> {
    let at_most =
        |set: &[(Col, f64)], most| (-FREE, set.iter().map(|&(x, _)| (x, 1.0)).collect(), most);
    let counts = (2..=columns.len()).map(|k| {
        let long: Vec<_> =
            columns.iter().copied().filter(|(_, time)| time * k as f64 > room).collect();
        at_most(&long, k as f64 - 1.0)
    });
    let covers = subsets(columns).filter_map(|set| {
        let alpha = (set.iter().map(|(_, time)| time).sum::<f64>() / room).ceil() - 1.0;
        (alpha >= 1.0).then(|| at_most(&set, set.len() as f64 - alpha))
    });
    counts.chain(covers).collect()
}

fn is_feasible(
    instance: &Instance,
    relaxation: Relaxation,
    objective: Objective,
    target: f64,
) -> bool {
    let (mut model, mut rows) = (Model::default(), Vec::<Row>::new());
    let mut by_job = vec![Vec::new(); instance.job_count()];
    for machine in instance.machines() {
        let room = target - instance.initial_load(machine) as f64;
        let (low, high) =
            if objective == Objective::Makespan { (-FREE, room) } else { (room, FREE) };
        let mut times = times_on(instance, machine);
        if relaxation == Relaxation::Config {
            let load = |set: &Vec<(Job, f64)>| set.iter().map(|(_, time)| time).sum::<f64>();
            let sets = subsets(&times).filter(|set| (low..=high).contains(&load(set))).map(|set| {
                let column = model.add_col();
                set.iter().for_each(|&(job, time)| by_job[job.index()].push((column, time)));
                (column, 1.0)
            });
            rows.push((1.0, sets.collect(), 1.0));
            continue;
        }
        if objective == Objective::MaxMin {
            times.iter_mut().for_each(|(_, time)| *time = time.min(room.max(0.0)));
        } else if relaxation != Relaxation::Preemptive {
            times.retain(|&(_, time)| time <= room);
        }
        let columns: Vec<_> = times.iter().map(|&(_, time)| (model.add_col(), time)).collect();
        times.iter().zip(&columns).for_each(|((job, _), &column)| by_job[job.index()].push(column));
        let most = instance.max_jobs(machine).map_or(FREE, |most| most as f64);
        rows.push((
            instance.min_jobs(machine) as f64,
            columns.iter().map(|&(x, _)| (x, 1.0)).collect(),
            most,
        ));
        if relaxation == Relaxation::LstCuts {
            rows.extend(cut_rows(&columns, room));
        }
        rows.push((low, columns, high));
    }
    for columns in by_job {
        rows.push((1.0, columns.iter().map(|&(x, _)| (x, 1.0)).collect(), 1.0));
        rows.extend((relaxation == Relaxation::Preemptive).then_some((-FREE, columns, target)));
    }
    if rows.iter().any(|(low, entries, high)| entries.is_empty() && !(*low..=*high).contains(&0.0))
    {
        return false;
    }
    for (low, entries, high) in rows {
        let row = model.add_row();
        model.set_row_lower(row, low);
        model.set_row_upper(row, high);
        entries.into_iter().for_each(|(column, value)| model.set_weight(row, column, value));
    }
    let mut raw = model.to_raw();
    raw.set_log_level(0);
    raw.solve();
    raw.is_proven_optimal()
}

/// Instances whose numbers floating point handles with room to spare, with each LP that applies.
fn cases(seeds: u64) -> impl Iterator<Item = (u64, Instance, Relaxation, Objective)> {
    let instances = (0..seeds).map(|seed| (seed, constrained_instance(seed)));
    let is_modest = |instance: &Instance| {
        instance.jobs().flat_map(|job| instance.times(job)).all(|(_, time)| time < 1000)
    };
    instances.filter(move |(_, instance)| is_modest(instance)).flat_map(|(seed, instance)| {
        let lps = Relaxation::ALL
            .iter()
            .flat_map(|&lp| [(lp, Objective::Makespan), (lp, Objective::MaxMin)]);
        lps.filter_map(move |(lp, objective)| {
            sched_lp::applies(&instance, &Settings::new().relaxation(lp).objective(objective))
                .ok()?;
            Some((seed, instance.clone(), lp, objective))
        })
    })
}

#[test]
fn each_bound_is_the_best_feasible_target() {
    for (seed, instance, relaxation, objective) in cases(400) {
        let found = verified(&instance, Settings::new().relaxation(relaxation), objective).unwrap();
        let Some(value) = found.ticks().map(|value| value as f64) else { continue };
        let unit = instance.unit() as f64;
        let better = if objective == Objective::Makespan { value - unit } else { value + unit };
        let verdicts =
            [value, better].map(|target| is_feasible(&instance, relaxation, objective, target));
        assert_eq!(verdicts, [true, false], "seed {seed}, {relaxation}, {objective}");
    }
}

#[test]
fn fractional_targets_get_the_explicit_verdict() {
    for (seed, instance, relaxation, objective) in cases(150) {
        let found = verified(&instance, Settings::new().relaxation(relaxation), objective).unwrap();
        let settings = Settings::new().relaxation(relaxation).objective(objective);
        let quarters = 4 * found.ticks().unwrap_or(5);
        for quarters in [quarters.saturating_sub(3), quarters.saturating_sub(1), quarters + 2] {
            let verdict = test_target(&instance, &settings, quarters, 4).unwrap();
            let expected = is_feasible(&instance, relaxation, objective, quarters as f64 / 4.0);
            let place = format!("seed {seed}, {relaxation}, {objective}, {quarters}/4");
            assert_eq!(verdict != Verdict::Infeasible, expected, "{place}");
        }
    }
}
