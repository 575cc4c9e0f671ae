use sched_model::{BuildError, Instance};

#[test]
fn a_short_or_long_row_is_refused() {
    for (row, length) in [(vec![3], 1), (vec![3, 4, 5], 3)] {
        let error = Instance::from_rows(&[vec![1, 2], row]).unwrap_err();
        assert!(matches!(error, BuildError::RaggedRow { row: 1, times, .. } if times == length));
    }
}

#[test]
fn a_built_instance_takes_more_jobs_but_no_more_machines() {
    let mut builder = Instance::from_rows(&[[3, 3], [1, 2]]).unwrap().into_builder();
    assert_eq!(builder.machine("new"), Err(BuildError::MachinesSettled));
    builder.uniform_job("new", 4).unwrap();
    assert_eq!(crate::show(&builder.build().unwrap()), "1: 1=3 2=3; 2: 1=1 2=2; new: 1=4 2=4");
}
