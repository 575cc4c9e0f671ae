//! The tables that a benchmark prints.

use itertools::Itertools;

use super::row::{Row, SCHED, or_dash};

pub fn print(rows: &mut [Row]) {
    let contestants: Vec<_> = rows.iter().map(Row::contestant).unique().collect();
    if contestants.len() > 1 && fill_in_best(rows) {
        println!("\nWhere no value is published, the best is the best that any solver found here.");
    }
    for contestant in &contestants {
        let own: Vec<_> = rows.iter().filter(|row| row.contestant() == *contestant).collect();
        println!("\n{contestant}\n");
        print_families(&own);
        for row in own.iter().filter(|row| row.fault.is_some()) {
            println!("{row}");
        }
        if own[0].solver == SCHED {
            print_against_peers(&own, rows);
        }
    }
    println!();
}

/// Tells whether any row lacked a published value.
fn fill_in_best(rows: &mut [Row]) -> bool {
    let unpublished: Vec<_> = rows.iter().positions(|row| row.best.is_none()).collect();
    for &index in &unpublished {
        let rivals = rows.iter().filter(|row| row.case() == rows[index].case());
        let best = rivals.reduce(|a, b| if a.is_no_worse_than(b.value) { a } else { b });
        rows[index].best = best.and_then(|row| row.value);
    }
    !unpublished.is_empty()
}

fn mean(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = numbers.fold((0.0, 0), |(sum, count), number| (sum + number, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

fn median(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let sorted = numbers.sorted_by(f64::total_cmp).collect_vec();
    let last = sorted.len().checked_sub(1)?;
    Some(sorted[last / 2].midpoint(sorted[last.div_ceil(2)]))
}

fn print_families(rows: &[&Row]) {
    let mut lines = Vec::new();
    for family in rows.iter().filter_map(|row| row.family()).unique() {
        let members: Vec<_> =
            rows.iter().copied().filter(|row| row.family() == Some(family)).collect();
        lines.push(line(family, &members));
    }
    lines.push(line("all", rows));
    let header = [
        "family",
        "runs",
        "valid",
        "best or better",
        "better",
        "proved",
        "mean excess",
        "median excess",
        "mean gap",
        "mean s",
        "max s",
        "mean check s",
        "max check s",
    ];
    print_table(header, &lines);
}

fn line(family: &str, rows: &[&Row]) -> [String; 13] {
    let count =
        |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count().to_string();
    let all = |figure: fn(&Row) -> Option<f64>| rows.iter().filter_map(move |row| figure(row));
    let percent = |share: Option<f64>| or_dash(share.map(|share| format!("{share:.4}%")));
    let seconds = |time: Option<f64>| or_dash(time.map(|time| format!("{time:.3}")));
    [
        family.to_owned(),
        rows.len().to_string(),
        count(&|row| row.value.is_some()),
        count(&Row::reaches_best),
        count(&|row| row.reaches_best() && row.value != row.best),
        count(&|row| row.proved),
        percent(mean(all(Row::excess_percent))),
        percent(median(all(Row::excess_percent))),
        percent(mean(all(Row::gap_percent))),
        seconds(mean(all(|row| Some(row.seconds)))),
        seconds(all(|row| Some(row.seconds)).reduce(f64::max)),
        seconds(mean(all(|row| row.check_seconds))),
        seconds(all(|row| row.check_seconds).reduce(f64::max)),
    ]
}

/// Compares with each peer, then with all at once, at each of the peers' limits.
fn print_against_peers(own: &[&Row], rows: &[Row]) {
    let peers = || rows.iter().filter(|row| row.solver != SCHED);
    for limit in peers().filter_map(|row| row.limit).unique_by(|limit| limit.to_bits()) {
        let at_limit = || peers().filter(move |row| row.limit == Some(limit));
        println!();
        for peer in at_limit().map(|row| &row.solver).unique() {
            let rivals: Vec<_> = at_limit().filter(|row| row.solver == *peer).collect();
            let (wins, met) = no_worse(own, &rivals);
            println!("No worse than {peer} at {limit} s on {wins} of {met}");
        }
        let (wins, met) = no_worse(own, &at_limit().collect_vec());
        println!("No worse than every peer at {limit} s on {wins} of {met}");
    }
}

/// On how many instances no rival did better, and on how many a rival ran.
fn no_worse(own: &[&Row], rivals: &[&Row]) -> (usize, usize) {
    let outcomes = own.iter().filter_map(|row| {
        let mut met = rivals.iter().filter(|rival| rival.case() == row.case()).peekable();
        met.peek()?;
        Some(met.all(|rival| row.is_no_worse_than(rival.value)))
    });
    outcomes.fold((0, 0), |(wins, met), won| (wins + usize::from(won), met + 1))
}

/// Markdown, so that it can be pasted into the docs.
pub fn print_table<const N: usize>(header: [&str; N], lines: &[[String; N]]) {
    let mut table = comfy_table::Table::new();
    table.load_preset(comfy_table::presets::ASCII_MARKDOWN).set_header(header).add_rows(lines);
    for column in table.column_iter_mut().skip(1) {
        column.set_cell_alignment(comfy_table::CellAlignment::Right);
    }
    println!("{table}");
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(file: &str, value: Option<u64>) -> Row {
        Row { file: file.into(), value: value.map(Into::into), ..Row::default() }
    }

    #[test]
    fn one_better_peer_is_a_loss() {
        let own = [row("a", Some(5)), row("b", Some(5)), row("c", Some(5)), row("alone", Some(5))];
        let rivals = [row("a", Some(5)), row("b", Some(9)), row("b", Some(4)), row("c", None)];
        assert_eq!(no_worse(&own.each_ref(), &rivals.each_ref()), (2, 3));
    }

    #[test]
    fn the_best_found_stands_in_for_a_published_value() {
        let mut rows = [row("a", None), row("a", Some(7)), row("a", Some(9)), row("b", Some(1))];
        assert!(fill_in_best(&mut rows));
        assert_eq!(rows.map(|row| row.best), [7, 7, 7, 1].map(|best| Some(best.into())));
    }
}
