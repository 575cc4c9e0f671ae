//! The machine table: a row for each machine, with its initial load and limits.

use super::columns::{Column, note_skipped, take};
use super::header::Start;
use super::row::Row;
use super::rows::Rows;
use super::vocabulary::{Heading, Summary, words};
use super::{Purpose, Table, locate, required_name};
use crate::read::error::{ReadError, Result, quote};
use crate::read::index::NameIndex;
use crate::read::{Remarks, Settings};
use crate::{Decimal, limits};

const HEADINGS: [&str; 3] = ["initial_load", "min_jobs", "max_jobs"];

#[derive(Debug)]
pub(in crate::read) struct MachineTable {
    pub file: String,
    pub entries: Vec<Entry>,
}

#[derive(Debug)]
pub(in crate::read) struct Entry {
    pub line: u64,
    pub name: String,
    pub initial_load: Option<Decimal>,
    pub min_jobs: Option<usize>,
    pub max_jobs: Option<usize>,
}

impl MachineTable {
    pub fn read(
        rows: &mut Rows,
        file: &str,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let titles = rows.sample().iter().position(|row| Purpose::Machines.is_header(row));
        let titles = titles.ok_or_else(|| {
            ReadError::invalid(
                "a machine table needs a header with \"machine\", and any of \"initial_load\", \
                 \"min_jobs\" and \"max_jobs\"",
            )
        })?;
        let start = Start { titles, header: Some(rows.sample()[titles].clone()) };
        let (mut table, columns) = Table::open(rows, start, settings, remarks)?;
        let (names, [load, least, most]) =
            find_columns(columns, remarks).map_err(|error| table.at_header(error))?;
        table.learn_numbers(load.as_slice());
        let (mut row, mut seen, mut entries) =
            (Row::default(), NameIndex::default(), Vec::<Entry>::new());
        while table.next(&mut row)? {
            let (line, name) = (row.line, required_name(&row, &names, "machine")?);
            if Summary::of(row.get(names.index)).is_some_and(|summary| summary.likely) {
                remarks.note(format!("skipped the row of totals {} on line {line}", quote(name)));
                continue;
            }
            let within = (entries.len() < limits::MACHINES).then_some(());
            let past = || ReadError::past_limit("machines", limits::MACHINES).on_line(line);
            if let Some(first) = entries.get(seen.intern(name, |_| within.ok_or_else(past))?) {
                let cause = format!("machine {} is on line {} already", quote(name), first.line);
                return Err(ReadError::invalid(cause).at(line, names.index + 1));
            }
            entries.push(Entry {
                line,
                name: name.into(),
                initial_load: figure(&mut table, &row, &load, false)?,
                min_jobs: count(&mut table, &row, &least, false)?,
                max_jobs: count(&mut table, &row, &most, true)?,
            });
        }
        table.numbers.describe(remarks);
        if entries.is_empty() {
            return Err(ReadError::invalid("the machine table has no machines"));
        }
        Ok(Self { file: file.into(), entries })
    }
}

fn find_columns(
    mut columns: Vec<Column>,
    remarks: &mut Remarks,
) -> Result<(Column, [Option<Column>; 3])> {
    let names = [Heading::Machine, Heading::Label]
        .into_iter()
        .find_map(|kind| take(&mut columns, |column| column.kind == Some(kind)))
        .expect("the header was found by this column");
    let known = HEADINGS.map(|heading| {
        take(&mut columns, |column| words(&column.heading).starts_with(&words(heading)))
    });
    // A misspelt limit must not be dropped with no more than a note.
    let is_figures = |column: &&Column| {
        !column.heading.is_empty()
            && column.kind != Some(Heading::Label)
            && !column.is_text()
            && column.numbers > 0
    };
    if let Some(column) = columns.iter().find(is_figures) {
        return Err(ReadError::invalid(format!(
            "{} is unknown or repeated; a machine table has \"machine\", and any of \
             \"initial_load\", \"min_jobs\" and \"max_jobs\"",
            column.title()
        )));
    }
    note_skipped(&columns, "no constraints", remarks);
    Ok((names, known))
}

/// The figure in a column that may be absent. Only an upper limit may be infinite.
fn figure(
    table: &mut Table,
    row: &Row,
    column: &Option<Column>,
    upper: bool,
) -> Result<Option<Decimal>> {
    let Some(column) = column else { return Ok(None) };
    let cell = row.get(column.index);
    if !upper && (cell == "∞" || cell.parse::<f64>().is_ok_and(f64::is_infinite)) {
        return Err(locate(
            ReadError::invalid(format!("{} is too large", quote(cell))),
            row,
            column,
        ));
    }
    table.time(row, column)
}

fn count(
    table: &mut Table,
    row: &Row,
    column: &Option<Column>,
    upper: bool,
) -> Result<Option<usize>> {
    match (figure(table, row, column, upper)?, column) {
        (Some(figure), Some(column)) if figure.fraction != 0 => {
            let cause = format!("{} is not a whole number", quote(row.get(column.index)));
            Err(locate(ReadError::invalid(cause), row, column))
        }
        (figure, _) => Ok(figure.map(|figure| figure.whole.try_into().unwrap_or(usize::MAX))),
    }
}
