//! Past its first rows a table is read by a faster way, which must change nothing.

use sched_model::testing::Dice;

use super::*;

/// More than decide the layout.
const FIRST_ROWS: u64 = 2005;

const NAMES: &[&str] = &[
    "lathe",
    "a b",
    "tests/a.py::b[1-2]",
    "/x",
    "é",
    "任务",
    "7",
    "NA",
    "x!",
    "'t",
    "'=1",
    " a",
    "a ",
    "a\u{a0}",
    "\u{200b}a",
    "a\tb",
    "a\"b",
    "\"q\"",
    "\"q,;r\"",
    "\"q\"\"r\"",
    "\"q\" ",
    "\" q\"",
    "#1",
    "# a",
    "#",
    "```",
    "---",
    "-",
    "",
    "max",
    "Total",
    "'total",
    "sum.",
];
const TIMES: &[&str] = &[
    "0",
    "007",
    "12345678",
    "123456789",
    "1234567890123456",
    "123456789012345678",
    "5.",
    "2.50",
    "0.12345678",
    "0.30000000000000004",
    "0.9999999995",
    "1e3",
    " 4",
    "4 ",
    "\"4\"",
    "",
    "NA",
    "x",
    "-",
    "∞",
    "1:02:03",
    "2,5",
];
const FAULTS: &[&str] =
    &["18446744073709551617", "-1", "1.2.3", "4x", "4é", "NAB", "\"4", "/", ":"];

/// A table with a letter for each column: `j`ob, `m`achine, `t`ime, `r`emark, or `_` for none.
fn table(dice: &mut Dice, header: &str, columns: &str, delimiter: &str) -> String {
    let mut lines = Vec::from_iter((!header.is_empty()).then(|| header.replace(',', delimiter)));
    let rarity = [10, 40, 200][dice.roll(0, 2) as usize];
    for row in 0..FIRST_ROWS + 20 {
        let cell = |column| {
            let odd = row >= FIRST_ROWS && dice.one_in(rarity);
            let times = if dice.one_in(8) { FAULTS } else { TIMES };
            let mut pick =
                |cells: &[&str]| cells[dice.roll(1, cells.len() as u64) as usize - 1].into();
            match column {
                't' if odd => pick(times),
                _ if odd => pick(NAMES),
                'j' => format!("j{row}"),
                'm' => format!("m{}", dice.roll(1, 500)),
                't' => dice.roll(1, 2000).to_string(),
                'r' => "fine".into(),
                _ => String::new(),
            }
        };
        lines.push(columns.chars().map(cell).collect::<Vec<_>>().join(delimiter));
        if row >= FIRST_ROWS && dice.one_in(rarity) {
            lines.push(delimiter.repeat(dice.roll(0, columns.len() as u64) as usize));
        }
    }
    lines.join("\n")
}

/// Rows that end in a lone CR are never read the fast way.
#[test]
fn plain_rows_read_as_all_others_do() {
    let layouts = [
        ("job,machine,time", "jmt", plain()),
        ("time,note,machine,job,", "trmj_", plain()),
        ("job,a,b,c", "jttt", plain()),
        ("a,job,b,note,c", "tjtrt", plain()),
        ("machine,a,b", "jtt", plain().transpose(true)),
        ("", "tt", plain()),
        ("job,time", "jt", one_machine()),
        ("", "t", one_machine()),
        ("source,target,time", "mmt", plain()),
    ];
    let mut accepted = 0;
    for seed in 0..600 {
        let dice = &mut Dice::new(seed);
        let (header, columns, settings) = &layouts[seed as usize % layouts.len()];
        let delimiter = [",", ",", ";", "\t", " "][dice.roll(0, 4) as usize];
        let file = table(dice, header, columns, delimiter);
        let read = |end| {
            let loaded = load(file.replace('\n', end), settings);
            let outcome = loaded.map(|loaded| (loaded.instance, loaded.notes, loaded.details));
            outcome.map_err(|error| (error.line(), error.column(), error.kind()))
        };
        let general = read("\r");
        let end = &file[file.len().saturating_sub(600)..];
        assert!(read(if dice.one_in(2) { "\n" } else { "\r\n" }) == general, "seed {seed}: {end}");
        accepted += usize::from(general.is_ok());
    }
    assert!((200..550).contains(&accepted), "{accepted} tables were accepted");
}

#[test]
fn totals_are_found_far_down() {
    let rows: String = (0..FIRST_ROWS + 50).map(|job| format!("j{job},2,0.5\n")).collect();
    let file = |name| format!("job,a,b\n{rows}{name},4110,1027.5\n\n\n\n\n\n\n\n\n\n");
    let loaded = load(file("Total"), &plain()).unwrap();
    assert_eq!(loaded.instance.job_count(), 2055);
    notes(&loaded, "skipped the row of totals");
    refuses(
        file("everything"),
        &plain(),
        ErrorKind::Ambiguous,
        "line 2057: the last row is the sum",
    );
}

#[test]
fn pairs_in_any_order_give_the_same_times() {
    let dice = &mut Dice::new(1);
    let mut pairs = Vec::new();
    for job in 0..150 {
        let mut machines = Vec::from_iter(0..60);
        for _ in 0..=job % 50 {
            let machine = machines.swap_remove(dice.roll(1, machines.len() as u64) as usize - 1);
            pairs.push((format!("j{job}"), format!("m{machine}"), dice.roll(0, 99)));
        }
    }
    for disorder in [0, 1, pairs.len()] {
        for last in (0..pairs.len()).rev().take(disorder) {
            pairs.swap(last, dice.roll(0, last as u64) as usize);
        }
        let row = |(job, machine, time): &(String, String, u64)| match time {
            0 => format!("{job},{machine},NA\n"),
            _ => format!("{job},{machine},{time}\n"),
        };
        let file = format!("job,machine,time\n{}", pairs.iter().map(row).collect::<String>());
        let instance = load(&file, &plain()).unwrap().instance;
        for (job, machine, time) in &pairs {
            let (job, machine) = (instance.find_job(job), instance.find_machine(machine));
            assert_eq!(instance.time(job.unwrap(), machine.unwrap()).unwrap_or(0), *time);
        }
        assert_eq!(instance.pair_count(), pairs.iter().filter(|pair| pair.2 > 0).count() as u64);
        let lines = format!("on lines 9 and {}", pairs.len() + 2);
        refuses(file + &row(&pairs[7]), &plain(), ErrorKind::Invalid, &lines);
    }
}

#[test]
fn many_machines_with_long_names() {
    const ROWS: usize = 60_000;
    let machine = |row: usize| format!("machine-{}", row * 7919 % 25_013);
    let row = |row: usize| format!("job-{:08},{},{row}\n", ROWS - row / 3, machine(row));
    let file = format!("job,machine,time\n{}", (0..ROWS).map(row).collect::<String>());
    let instance = load(&file, &plain()).unwrap().instance;
    assert_eq!((instance.job_count(), instance.machine_count()), (ROWS / 3, 25_013));
    assert_eq!(instance.pair_count(), ROWS as u64);
    for job in instance.jobs() {
        for (on, time) in instance.times(job) {
            assert_eq!(job.index(), time as usize / 3);
            assert_eq!(instance.machine_name(on), machine(time as usize));
        }
    }
    let too_long = format!("{file}j,{},1\n", "m".repeat(5000));
    refuses(too_long, &plain(), ErrorKind::PastLimit, "line 60002: more than 4096 bytes");
}
