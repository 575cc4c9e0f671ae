//! Tables with a row for each pair, in any order.

use std::collections::HashSet;

use super::columns::{Column, note_skipped, take};
use super::row::Row;
use super::totals::{TotalRows, Verdict};
use super::vocabulary::Heading;
use super::{Table, required_name};
use crate::instance::PairList;
use crate::read::draft::Lines;
use crate::read::error::{ReadError, Result, quote};
use crate::read::index::NameIndex;
use crate::read::{Draft, Format, Remarks, Settings};
use crate::{Job, Machine};

pub(super) fn read(
    table: &mut Table,
    columns: Vec<Column>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Draft> {
    let [job_column, machine_column, time_column] =
        find_columns(columns, remarks).map_err(|error| table.at_header(error))?;
    table.learn_numbers(std::slice::from_ref(&time_column));
    let (mut draft, mut pairs, mut lines) =
        (Draft::new(Format::Long), PairList::default(), Lines::default());
    let (mut jobs, mut machines) = (NameIndex::default(), NameIndex::default());
    let (mut row, mut totals) = (Row::default(), TotalRows::new(settings, 1));
    while table.next(&mut row)? {
        let time = table.time(&row, &time_column)?;
        let cells = [row.get(job_column.index), row.get(machine_column.index)];
        if totals.judge_pair(row.line, cells, &[time], || table.rows.at_end())? == Verdict::Total {
            continue;
        }
        let job = required_name(&row, &job_column, "job")?;
        let machine = required_name(&row, &machine_column, "machine")?;
        let mut add = || {
            let job = jobs.intern(job, || pairs.add_job(job))?;
            let machine = machines.intern(machine, || draft.builder.machine(machine))?;
            pairs.push(Job::new(job), Machine::new(machine), time)
        };
        add().map_err(|error| ReadError::from(error).on_line(row.line))?;
        lines.push(row.line);
    }
    totals.describe(remarks);
    check_twins([&jobs, &machines], &pairs, settings, remarks)?;
    pairs.move_into(&mut draft.builder).map_err(|repeat| {
        let [first, second] = repeat.entries.map(|entry| lines.get(entry).unwrap_or_default());
        let (job, machine) = (jobs.name(repeat.job.index()), machines.name(repeat.machine.index()));
        let cause = format!(
            "job {} is given twice for machine {}, on lines {first} and {second}",
            quote(job),
            quote(machine)
        );
        ReadError::invalid(cause).on_line(second)
    })?;
    Ok(draft)
}

/// The columns of jobs, machines and times: by their headings, then by content, then by position.
fn find_columns(mut columns: Vec<Column>, remarks: &mut Remarks) -> Result<[Column; 3]> {
    let mut headed = |kind| {
        let mut found: Vec<_> =
            columns.extract_if(.., |column| column.kind == Some(kind)).collect();
        // Of `job_id` and `job_name` either will do, but two times or machines would differ.
        if let [first, second, ..] = &found[..]
            && kind != Heading::Job
        {
            let sure = |column: &Column| Heading::is_beyond_doubt(&column.heading);
            if sure(first) == sure(second) {
                return Err(ReadError::ambiguous(format!(
                    "either {} or {} could be meant; skip one, as with {}",
                    first.title(),
                    second.title(),
                    second.ignore_flag()
                )));
            }
        }
        let best = take(&mut found, |column| Heading::is_beyond_doubt(&column.heading))
            .or_else(|| take(&mut found, |_| true));
        columns.append(&mut found);
        Ok(best)
    };
    let (job, machine, time) =
        (headed(Heading::Job)?, headed(Heading::Machine)?, headed(Heading::Time)?);
    let job = job.or_else(|| {
        take(&mut columns, |column| column.kind == Some(Heading::Label) && column.is_text())
    });
    let missing = [&job, &machine, &time].iter().filter(|column| column.is_none()).count();
    let mut spare = Vec::new();
    let surplus: [fn(&Column) -> bool; 3] = [
        |column| column.heading.is_empty() && !column.is_text(),
        |column| column.kind.is_some_and(|kind| kind != Heading::Label),
        |column| column.kind.is_some(),
    ];
    let has_header = [&job, &machine, &time].iter().any(|column| column.is_some())
        || columns.iter().any(|column| !column.heading.is_empty());
    for test in surplus.into_iter().filter(|_| has_header) {
        let excess = columns.len().saturating_sub(missing);
        spare.extend(columns.extract_if(.., |column| test(column)).take(excess));
    }
    if missing > 0 && columns.len() != missing {
        return Err(ReadError::invalid(
            "a long table needs one column each for job, machine and time; head them so, or skip \
             the others with --ignore-column",
        ));
    }
    let time = time.or_else(|| {
        let last_numeric = columns.iter().rposition(|column| !column.is_text());
        last_numeric.map(|position| columns.remove(position)).or_else(|| columns.pop())
    });
    let found = [job, machine, time].map(|column| column.unwrap_or_else(|| columns.remove(0)));
    spare.append(&mut columns);
    note_skipped(&spare, "not job, machine or time", remarks);
    for (role, column) in ["jobs", "machines", "times"].into_iter().zip(&found) {
        remarks.detail(format!("{role}: {}", column.title()));
    }
    Ok(found)
}

/// Refuses two names that look alike, unless they share a partner and so are surely two.
fn check_twins(
    [jobs, machines]: [&NameIndex; 2],
    pairs: &PairList,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<()> {
    for (side, (what, names)) in [("jobs", jobs), ("machines", machines)].into_iter().enumerate() {
        let Some(twins) = names.first_twins() else { continue };
        let partners = |twin| {
            pairs.indices().filter(move |pair| pair[side] == twin).map(move |pair| pair[1 - side])
        };
        let of_first: HashSet<_> = partners(twins[0]).collect();
        if partners(twins[1]).any(|partner| of_first.contains(&partner)) {
            continue;
        }
        let [first, second] = twins.map(|twin| quote(names.name(twin)));
        if settings.format.is_none() {
            return Err(ReadError::ambiguous(format!(
                "the {what} {first} and {second} may be one; spell them alike, or give --format \
                 long if they are two"
            )));
        }
        remarks.note(format!("{first} and {second} look alike, and were read as two {what}"));
    }
    Ok(())
}
