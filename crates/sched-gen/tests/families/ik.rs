use sched_gen::Ik;
use sched_model::Objective;
use sched_model::testing::brute_force;

#[test]
fn sizes_follow_the_corrected_height() {
    for (k, height, machines, jobs) in [(3, 1, 4, 7), (4, 3, 74, 169), (5, 5, 2812, 7811)] {
        let ik = Ik::new(k).unwrap();
        let generated = ik.generate().unwrap();
        let instance = generated.instance();
        assert_eq!(
            (ik.height(), instance.machine_count(), instance.job_count()),
            (height, machines, jobs)
        );
        assert_eq!(generated.optimum(), Some(2 * k as u64 - 1));
    }
    assert_eq!(Ik::new(6).unwrap().height(), 7);
}

#[test]
fn no_schedule_beats_two_k_minus_one() {
    for k in 3..=7 {
        let generated = Ik::with_height(k, 1).unwrap().generate().unwrap();
        let best = brute_force(generated.instance(), Objective::Makespan).unwrap();
        assert_eq!(best.value(Objective::Makespan), 2 * k as u64 - 1);
    }
}

#[test]
fn the_papers_height_has_no_solution_by_the_lemmas() {
    for (k, height) in [(4, 2), (5, 4), (6, 6)] {
        assert!(Ik::with_height(k, height).unwrap().configurations().is_none());
    }
}

#[test]
fn the_configurations_solve_the_lp_exactly() {
    for (k, height) in [(3, 1), (3, 4), (4, 3), (4, 5), (5, 5)] {
        let ik = Ik::with_height(k, height).unwrap();
        let generated = ik.generate().unwrap();
        let instance = generated.instance();
        let mut rows = vec![0; instance.machine_count() + instance.job_count()];
        for set in ik.configurations().unwrap() {
            let load: u64 = set.jobs.iter().map(|&j| instance.time(j, set.machine).unwrap()).sum();
            assert!(load <= k as u64 + 1);
            rows[instance.job_count() + set.machine.index()] += set.weight;
            set.jobs.iter().for_each(|job| rows[job.index()] += set.weight);
        }
        assert!(rows.iter().all(|&row| row == ik.denominator()));

        let mut loads = vec![0.0; instance.machine_count()];
        for job in instance.jobs() {
            let shares = generated.fractional().unwrap().shares(job);
            assert!((shares.iter().map(|share| share.1).sum::<f64>() - 1.0).abs() < 1e-12);
            for &(machine, share) in shares {
                loads[machine.index()] += share * instance.time(job, machine).unwrap() as f64;
            }
        }
        assert!(loads.iter().all(|&load| load <= k as f64 + 1.0));
    }
}
