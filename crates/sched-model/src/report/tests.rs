use super::*;
use crate::{Guarantee, HalfSchedule, Infeasibility, Objective, Schedule, Stop};

fn workshop(job_names: [&str; 3]) -> Instance {
    let mut builder = Instance::builder();
    let (lathe, mill) = (builder.machine("lathe").unwrap(), builder.machine("mill").unwrap());
    builder.machine("idle").unwrap();
    for (name, tenths) in job_names.into_iter().zip([1, 2, 45]) {
        let time = Decimal::new(tenths, 1);
        builder.job(name, [(lathe, time), (mill, time)]).unwrap();
    }
    builder.build().unwrap()
}

fn whole(instance: &Instance, machines: &[usize]) -> Solution {
    let assignment = machines.iter().map(|&machine| Machine::new(machine)).collect();
    let schedule = Schedule::new(instance, assignment).unwrap();
    Solution::new(Objective::Makespan, "auto", Outcome::Scheduled(schedule))
}

fn halved(instance: &Instance) -> Solution {
    let halves = [[0, 0], [1, 1], [1, 0]].map(|pair| pair.map(Machine::new)).to_vec();
    let outcome = Outcome::Halved(HalfSchedule::new(instance, halves).unwrap());
    Solution::new(Objective::MaxMin, "half-integral", outcome)
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn json(instance: &Instance, solution: &Solution) -> String {
    text(|out| Report::new(instance, solution).write_json(out))
}

#[test]
fn writes_the_document() {
    let instance = workshop(["case", "a \"lid\"", "foot"]);
    let mut solution = whole(&instance, &[0, 0, 1]);
    (solution.bound, solution.stop) = (Some(45), Stop::Proved);
    solution.guarantee = Some(Guarantee::new(11, 6));
    let expected = r#"{
  "format": "sched-result/1",
  "instance": "PRINT",
  "objective": "makespan",
  "algorithm": "auto",
  "status": "optimal",
  "stop": "proved",
  "value": 4.5,
  "bound": 4.5,
  "gap_percent": 0,
  "guarantee": {"ratio": "11/6", "conditional": false},
  "machines": [
    {"name": "lathe", "load": 0.3, "jobs": ["case", "a \"lid\""]},
    {"name": "mill", "load": 4.5, "jobs": ["foot"]},
    {"name": "idle", "load": 0, "jobs": []}
  ],
  "assignment": [0, 0, 1]
}
"#;
    let written = json(&instance, &solution);
    assert_eq!(written, expected.replace("PRINT", &instance.fingerprint().to_string()));

    let line = text(|out| Report::new(&instance, &solution).write_json_line("a.csv", out));
    assert!(line.starts_with("{\"file\": \"a.csv\", ") && line.lines().count() == 1, "{line}");
    assert_eq!(Document::from_json(line.as_bytes()), Document::from_json(written.as_bytes()));
}

#[test]
fn numbers_never_pass_through_a_float() {
    let instance = Instance::identical(1, &[9_007_199_254_740_993]).unwrap();
    let document =
        Document::from_json(json(&instance, &whole(&instance, &[0])).as_bytes()).unwrap();
    assert_eq!(document.value, Some(9_007_199_254_740_993.into()));
    assert_eq!(document.machines()[0].load(), 9_007_199_254_740_993.into());
}

#[test]
fn split_jobs_are_listed_apart() {
    let instance = workshop(["case", "lid", "foot"]);
    let mut solution = halved(&instance);
    solution.bound = Some(0);
    let document = Document::from_json(json(&instance, &solution).as_bytes()).unwrap();
    assert_eq!((document.status, document.gap_percent), (Status::Feasible, None));
    assert_eq!(document.assignment().collect::<Vec<_>>(), [Some(0), Some(1), None]);
    assert_eq!(document.splits(), [Split { job: 2, machines: [0, 1] }]);
    let lathe = &document.machines()[0];
    assert_eq!(lathe.load(), Decimal::new(235, 2));
    assert_eq!(
        (Vec::from_iter(lathe.jobs()), Vec::from_iter(lathe.half_jobs())),
        (vec!["case"], vec!["foot"])
    );
}

#[test]
fn gaps_round_up() {
    for (value, bound, gap) in
        [(3, 2, "33.333334"), (2, 3, "33.333334"), (0, 0, "0"), (0, 5, "100"), (8, 7, "12.5")]
    {
        assert_eq!(gap_percent(value, bound, GAP_PLACES).to_string(), gap);
    }
    assert_eq!(gap_percent(1 << 61, (1 << 61) - 1, GAP_PLACES).to_string(), "0.000001");
}

#[test]
fn other_texts_get_their_own_message() {
    for (json, message) in [
        (r#"{"format": "sched-result/2", "machines": 7}"#, "a later version of sched"),
        (r#"{"format": "sched-bound/2"}"#, "reads only \"sched-bound/1\"; a later version"),
        (r#"{"format": "sched-instance/1"}"#, "but is \"sched-instance/1\""),
        ("{}", "but is missing"),
        ("{\"format\": ", "not a JSON result"),
        (r#"{"format": "sched-result/1", "value": -1}"#, "-1 is negative"),
        (r#"{"format": "sched-result/1", "value": "4"}"#, "\"4\" is not a number"),
    ] {
        let error = Document::from_json(json.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn csv_holds_no_formula_and_reads_back() {
    let instance = workshop(["=1+1", "'=1+1", "a,\"b\"\n"]);
    let solution = halved(&instance);
    let csv = text(|out| Report::new(&instance, &solution).write_csv(out));
    assert!(csv.starts_with("job,machine,time,share\n'=1+1,lathe,0.1,1\n''=1+1,mill,"), "{csv}");
    let schedule = Placements::from_csv(csv.as_bytes()).unwrap().schedule(&instance).unwrap();
    assert_eq!(Outcome::Halved(schedule), solution.outcome);
}

#[test]
fn tables_of_other_tools_are_read_or_refused_by_name() {
    let instance = workshop(["a", "b", "c"]);
    let read = |csv: &str| Placements::from_csv(csv.as_bytes())?.schedule(&instance);
    for csv in
        ["a,lathe\nb, lathe\n\nc,mill", "\u{feff}Machine;Job\r\nmill;c\r\nlathe;a\r\nlathe;b"]
    {
        assert_eq!(read(csv).unwrap().doubled_loads(), [6, 90, 0]);
    }
    for (csv, message) in [
        ("a,lathe\nb,mill", "job \"c\" is not placed"),
        ("a,lathe\na,lathe", "job \"a\" is placed more than once"),
        ("z,lathe", "no job \"z\""),
        ("a,saw", "no machine \"saw\""),
        ("a,idle\nb,mill\nc,mill", "job \"a\" may not go to machine \"idle\""),
        ("a,lathe\nb", "line 2: expected a job and its machine"),
    ] {
        let error = read(csv).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_start_keeps_what_still_fits() {
    let earlier = Placements::from_csv(b"gone,lathe\nb,mill\nc,idle").unwrap();
    assert_eq!(earlier.start(&workshop(["a", "b", "c"])), [None, Some(Machine::new(1)), None]);
}

#[test]
fn infeasibility_names_the_totals_that_clash() {
    let mut builder = Instance::identical(2, &[1; 8]).unwrap().into_builder();
    let machines = vec![Machine::new(0), Machine::new(1)];
    for &machine in &machines {
        builder.min_jobs(machine, 5).unwrap();
        builder.max_jobs(machine, 2).unwrap();
    }
    let instance = builder.build().unwrap();
    let jobs: Vec<_> = instance.jobs().collect();
    let all = r#"jobs "1", "2", "3", "4", "5", "6" and 2 more"#;
    for (why, words) in [
        (Infeasibility::NoMachine(jobs[..1].to_vec()), "job \"1\" may go to no machine".into()),
        (
            Infeasibility::LimitsCross(machines[1]),
            "machine \"2\" must take at least 5 jobs, but may take at most 2".into(),
        ),
        (
            Infeasibility::TooManyJobs { jobs: jobs.clone(), machines: machines.clone() },
            format!(
                r#"8 jobs must go to machines "1" and "2", which together may take at most 4: {all}"#
            ),
        ),
        (
            Infeasibility::TooFewJobs { jobs, machines },
            format!(
                r#"machines "1" and "2" together must take at least 10 jobs, but only 8 may go there: {all}"#
            ),
        ),
    ] {
        assert_eq!(why.explain(&instance), words);
    }
}

#[test]
#[should_panic(expected = "not one of this instance")]
fn the_solution_of_another_instance_of_the_same_shape_is_not_presented() {
    let solution = whole(&Instance::identical(2, &[1, 1]).unwrap(), &[0, 1]);
    Report::new(&Instance::identical(2, &[5, 1]).unwrap(), &solution);
}
