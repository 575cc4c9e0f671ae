//! Sorts the columns of a wide table or a list into names, times and the rest.

use super::Table;
use super::columns::{Column, note_skipped, refuse_quantities, take};
use super::number::approximate;
use super::row::Row;
use super::totals::{Tally, is_total, unnamed_total};
use super::vocabulary::{Heading, Summary, are_siblings};
use crate::Decimal;
use crate::read::error::{ReadError, Result};
use crate::read::{Format, Remarks, Settings};

/// With fewer rows, times count upwards or add up by chance too often.
const FEWEST_ROWS: usize = 3;
/// With this many rows, times are seldom in rising order by chance.
const MANY_ROWS: usize = 8;
/// A machine is seldom this many times slower on its best job than all others are on their worst.
const FAR_ABOVE: f64 = 10.0;

/// The columns that are read.
pub(super) struct Matrix {
    pub names: Option<Column>,
    pub times: Vec<Column>,
}

impl Matrix {
    pub fn find(
        table: &mut Table,
        mut columns: Vec<Column>,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let names = take_names(table, &mut columns, settings)?;
        let last_resort = columns.iter().all(|column| is_aside(column, table));
        let mut aside: Vec<_> = columns.extract_if(.., |column| is_aside(column, table)).collect();
        if last_resort {
            // Reading it as times gives the most exact message.
            columns.extend(aside.pop());
        }
        note_skipped(&aside, "no times", remarks);
        if columns.is_empty() {
            return Err(table.at_header(ReadError::invalid("the table has no column of times")));
        }
        table.learn_numbers(&columns);
        let mut matrix = Self { names, times: columns };
        matrix.drop_totals(table, settings, remarks)?;
        if settings.format != Some(Format::Wide) && !settings.transpose {
            matrix.pick_time_column(settings, remarks).map_err(|error| table.at_header(error))?;
        }
        matrix.note_ids(table.rows.sample(), remarks);
        Ok(matrix)
    }

    /// Notes a column of times that may hold ids, though it is not where the names belong.
    fn note_ids(&self, rows: &[Row], remarks: &mut Remarks) {
        let [first, second, ..] = &self.times[..] else { return };
        let last = &self.times[self.times.len() - 1];
        let counts = rows.len() > FEWEST_ROWS
            && self.names.is_some()
            && first.counts(rows)
            && !are_siblings(&first.heading, &second.heading);
        let found = match counts {
            true => Some((first, "counts upwards")),
            false => ([first, last].into_iter())
                .find(|column| stands_out_as_ids(column, &self.times, rows))
                .map(|column| (column, "is unlike the others")),
        };
        if let Some((column, sign)) = found {
            let (title, flag) = (column.title(), column.ignore_flag());
            remarks.note(format!(
                "{title} {sign} and was read as times; if it holds ids, give {flag}"
            ));
        }
    }

    /// Takes out the last columns as long as they are totals of those before.
    fn drop_totals(
        &mut self,
        table: &mut Table,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<()> {
        if self.times.len() < 2 || settings.totals == Some(false) {
            return Ok(());
        }
        let (named, plain): (Vec<_>, Vec<_>) =
            self.times.drain(..).partition(|column| Summary::of(&column.heading).is_some());
        let lines = sample_tallies(table, &plain);
        let mut totals = Vec::new();
        self.times = plain;
        for column in named {
            let summary = Summary::of(&column.heading).expect("partitioned by this");
            let telling = summary.likely || lines.len() >= FEWEST_ROWS && lines[0].1 > 1;
            let agree = telling
                && table.rows.sample().iter().zip(&lines).all(|(row, (tally, _))| {
                    let time = table.numbers.time(row, column.index).ok().flatten();
                    time.is_none_or(|time| {
                        tally.gives(summary.statistic, time) || time == Decimal::default()
                    })
                });
            let total = is_total(&column.title(), summary, agree, settings.totals);
            let total = total.map_err(|error| table.at_header(error))?;
            if total { &mut totals } else { &mut self.times }.push(column);
        }
        self.times.sort_by_key(|column| column.index);
        if totals.is_empty() && self.ends_in_sum(table) {
            let last = self.times.pop().expect("it has a last column");
            if settings.totals.is_none() {
                return Err(table.at_header(unnamed_total(&last.title())));
            }
            totals.push(last);
        }
        note_skipped(&totals, "totals", remarks);
        Ok(())
    }

    fn ends_in_sum(&self, table: &mut Table) -> bool {
        let [others @ .., _, before, last] = &self.times[..] else { return false };
        if table.rows.sample().len() < FEWEST_ROWS || are_siblings(&before.heading, &last.heading) {
            return false;
        }
        let lines = sample_tallies(table, &self.times[..others.len() + 2]);
        lines.iter().any(|&(tally, count)| count > 1 && !tally.sums_to(Decimal::default()))
            && table.rows.sample().iter().zip(&lines).all(|(row, (tally, _))| {
                matches!(table.numbers.time(row, last.index), Ok(Some(time)) if tally.sums_to(time))
            })
    }

    /// Makes a list of a table in which one column is headed as the time, and refuses headings
    /// that are unlikely to be machines.
    fn pick_time_column(&mut self, settings: &Settings, remarks: &mut Remarks) -> Result<()> {
        if self.times.len() == 1 {
            return Ok(());
        }
        let is_time = |column: &Column| column.kind == Some(Heading::Time);
        let headed = self.times.iter().filter(|column| is_time(column)).count();
        if headed == 1 && (settings.has_machines() || settings.format == Some(Format::List)) {
            let others: Vec<_> = self.times.extract_if(.., |column| !is_time(column)).collect();
            refuse_quantities(&others)?;
            note_skipped(&others, "a list has one time for each job", remarks);
            return Ok(());
        }
        let odd = |column: &&Column| {
            matches!(column.kind, Some(Heading::Time | Heading::Attribute | Heading::Quantity))
        };
        match self.times.iter().rfind(odd) {
            Some(column) => Err(ReadError::ambiguous(format!(
                "{} does not sound like a machine; give --format wide if it is one, {} to skip \
                 it, or --machines N for a list of jobs with one column of times",
                column.title(),
                column.ignore_flag()
            ))),
            None => Ok(()),
        }
    }
}

/// For each of the first rows, the tally of these columns and the number of their times.
fn sample_tallies(table: &mut Table, columns: &[Column]) -> Vec<(Tally, usize)> {
    let tally = |row: &Row| {
        let times = columns.iter().filter_map(|c| table.numbers.time(row, c.index).ok().flatten());
        let (mut tally, mut count) = (Tally::EMPTY, 0);
        for time in times {
            tally.add(time);
            count += 1;
        }
        (tally, count)
    };
    table.rows.sample().iter().map(tally).collect()
}

/// Whether a column beside the names holds no times.
fn is_aside(column: &Column, table: &Table) -> bool {
    let index = table.header_line.is_some()
        && column.heading.is_empty()
        && column.may_be_ids(table.rows.sample())
        && table.open[..column.index].iter().all(|open| !open);
    let labels = matches!(column.kind, Some(Heading::Label | Heading::Job))
        && (Heading::is_beyond_doubt(&column.heading) || column.name().starts_with("Unnamed"));
    index || labels || column.is_words() || column.kind == Some(Heading::Remark)
}

/// Takes the column that names the rows, if there is one.
fn take_names(
    table: &Table,
    columns: &mut Vec<Column>,
    settings: &Settings,
) -> Result<Option<Column>> {
    let Some(first) = columns.first().cloned().filter(|_| columns.len() > 1) else {
        return Ok(None);
    };
    match settings.names {
        Some(present) => return Ok(present.then(|| columns.remove(0))),
        None if first.kind == Some(Heading::Machine)
            && first.is_text()
            && !settings.transpose
            && settings.format.is_none() =>
        {
            return Err(table.at_header(ReadError::ambiguous(format!(
                "{} suggests that the rows are machines; give --transpose if so, or --format {} \
                 if they are jobs",
                first.title(),
                if columns.len() == 2 { "list" } else { "wide" }
            ))));
        }
        None => {}
    }
    let own = if settings.transpose { Heading::Machine } else { Heading::Job };
    let is_own = |column: &Column| column.kind == Some(own);
    let is_label = |column: &Column| column.kind == Some(Heading::Label);
    let is_first = |column: &Column| column.index == first.index;
    let sure = |column: &Column| Heading::is_beyond_doubt(&column.heading);
    let corner = table.header_line.is_some() && first.heading.is_empty();
    let second = columns[1].index;
    let may_name = |column: &Column| {
        is_first(column) || column.index == second && (corner || is_label(&first))
    };
    let rules: [&dyn Fn(&Column) -> bool; 7] = [
        &|column| is_own(column) && column.is_text(),
        &|column| is_label(column) && column.is_text(),
        &|column| is_own(column) && (sure(column) || is_first(column)),
        &|column| may_name(column) && column.is_text() && (is_first(column) || column.is_words()),
        &|column| is_label(column) && (sure(column) || is_first(column)),
        &|column| is_first(column) && (corner || column.kind.is_some() && sure(column)),
        &|column| {
            column.is_words() && column.kind.is_none() && !column.repeats(table.rows.sample())
        },
    ];
    if let Some(names) = rules.into_iter().find_map(|rule| take(columns, rule)) {
        return Ok(Some(names));
    }
    if looks_like_ids(columns, table.rows.sample()) {
        return Err(table.at_header(ReadError::ambiguous(format!(
            "{} may number the rows or hold times; give --names yes or --names no",
            first.title()
        ))));
    }
    Ok(None)
}

/// Whether a first column of numbers is unlike the other columns in the ways that ids are.
fn looks_like_ids(columns: &[Column], rows: &[Row]) -> bool {
    let [first, second, others @ ..] = columns else { return false };
    if are_siblings(&first.heading, &second.heading) || first.kind == Some(Heading::Time) {
        return false;
    }
    let odd_one_out =
        others.first().is_some_and(|third| are_siblings(&second.heading, &third.heading));
    let from_start = rows.first().is_some_and(|row| ["0", "1"].contains(&row.get(first.index)));
    let enough = if from_start { FEWEST_ROWS } else { FEWEST_ROWS + 1 };
    rows.len() >= enough && first.counts(rows)
        || rows.len() >= MANY_ROWS && first.rises(rows) && !second.rises(rows)
        || rows.len() >= FEWEST_ROWS && odd_one_out && first.may_be_ids(rows)
        || stands_out_as_ids(first, columns, rows)
}

/// Whether a column with a heading of its own kind holds ids in no order: whole numbers that are
/// padded, or fill a range, or lie far above the other columns, or alone are never fractional.
fn stands_out_as_ids(column: &Column, columns: &[Column], rows: &[Row]) -> bool {
    let others = columns.iter().filter(|other| other.index != column.index);
    if column.heading.is_empty()
        || rows.len() < FEWEST_ROWS
        || others.clone().any(|other| are_siblings(&column.heading, &other.heading))
    {
        return false;
    }
    let Some((least, most)) = column.id_range(rows) else { return false };
    let times = rows.iter().flat_map(|row| others.clone().map(|other| row.get(other.index)));
    let times: Vec<_> = times.filter_map(approximate).collect();
    let longest = times.iter().copied().fold(0.0, f64::max);
    let fractional = times.iter().filter(|time| time.fract() != 0.0).count();
    column.is_padded(rows)
        || longest > 0.0 && least as f64 > FAR_ABOVE * longest
        || rows.len() >= MANY_ROWS
            && (most - least < rows.len() as u64 || 2 * fractional > times.len())
}
