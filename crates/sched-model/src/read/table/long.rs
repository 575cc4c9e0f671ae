//! Tables with a row for each pair, in any order.

use super::columns::{Column, note_skipped, refuse_quantities, take};
use super::named_pairs::NamedPairs;
use super::plain::PlainRows;
use super::row::Row;
use super::totals::{TotalRows, Verdict};
use super::vocabulary::Heading;
use super::{Table, required_name};
use crate::read::error::{ReadError, Result};
use crate::read::{Draft, Format, Remarks, Settings};

pub(super) fn read(
    table: &mut Table,
    columns: Vec<Column>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Draft> {
    let [job_column, machine_column, time_column] =
        find_columns(columns, remarks).map_err(|error| table.at_header(error))?;
    table.learn_numbers(std::slice::from_ref(&time_column));
    let times = std::slice::from_ref(&time_column);
    let mut plain = PlainRows::new(&table.open, [Some(&job_column), Some(&machine_column)], times);
    let (mut row, mut totals) = (Row::default(), TotalRows::new(settings, 1));
    let mut pairs = NamedPairs::default();
    while table.next(&mut row)? {
        let time = table.time(&row, &time_column)?;
        let cells = [row.get(job_column.index), row.get(machine_column.index)];
        if totals.judge_pair(row.line, cells, &[time], || table.rows.at_end())? == Verdict::Data {
            let job = required_name(&row, &job_column, "job")?;
            let machine = required_name(&row, &machine_column, "machine")?;
            pairs.add(row.line, [job, machine], time).map_err(|error| error.on_line(row.line))?;
        }
        table.take_plain(&mut plain, |row| {
            let is_data = totals.keep_pair_if_clear(row.names, row.times);
            if is_data {
                pairs.add(row.line, row.names, row.times[0])?;
            }
            Ok(is_data)
        })?;
    }
    totals.describe(remarks);
    Ok(Draft { builder: pairs.finish(settings, remarks)?, ..Draft::new(Format::Long) })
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
    refuse_quantities(&spare)?;
    note_skipped(&spare, "not job, machine or time", remarks);
    for (role, column) in ["jobs", "machines", "times"].into_iter().zip(&found) {
        remarks.detail(format!("{role}: {}", column.title()));
    }
    Ok(found)
}
