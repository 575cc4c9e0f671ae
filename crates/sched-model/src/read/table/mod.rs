//! Tables from texts and sheets.
//!
//! The first rows decide the delimiter, the header and what each column holds. The rest then
//! stream by, and one that does not fit those findings is an error.

mod assignment;
mod columns;
mod delimiter;
mod edges;
mod escape;
mod header;
mod long;
mod machines;
mod matrix;
mod named_pairs;
mod number;
mod plain;
mod row;
mod rows;
mod split;
mod totals;
mod vocabulary;
mod wide;

use std::collections::BTreeMap;

use super::error::{ReadError, Result, quote};
use super::{Draft, Format, Remarks, Settings};
use crate::Decimal;
pub(super) use assignment::read as read_placements;
use columns::Column;
pub(crate) use escape::escape;
pub(super) use machines::MachineTable;
use number::Numbers;
use plain::{PlainRow, PlainRows};
pub(super) use row::Row;
pub(super) use rows::Rows;
use vocabulary::Heading;

/// What a table is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Instance,
    Machines,
    Assignment,
}

impl Purpose {
    /// Whether the row has the headings that this purpose calls for by name.
    fn is_header(self, row: &Row) -> bool {
        let has = |kinds: &[Heading]| {
            row.filled()
                .any(|(_, cell)| Heading::of(cell).is_some_and(|kind| kinds.contains(&kind)))
        };
        match self {
            Self::Instance => false,
            Self::Machines => has(&[Heading::Machine, Heading::Label]),
            Self::Assignment => has(&[Heading::Job, Heading::Label]) && has(&[Heading::Machine]),
        }
    }
}

/// A table whose start has been found.
struct Table<'a, 'b> {
    rows: &'a mut Rows<'b>,
    /// The line of the header, if there is one.
    header_line: Option<u64>,
    /// For each column, whether it may hold anything.
    open: Vec<bool>,
    /// The fewest cells that a row of text may have.
    width: usize,
    numbers: Numbers,
}

/// Reads the instance in a table of any layout.
pub(super) fn read(rows: &mut Rows, settings: &Settings, remarks: &mut Remarks) -> Result<Draft> {
    let start = header::find(rows.sample(), settings)?;
    let (mut table, columns) = Table::open(rows, start, settings, remarks)?;
    let format = match settings.format {
        None => detect(&columns, &table, settings)?,
        format => format,
    };
    if let Some(format @ (Format::Long | Format::Edges)) = format.filter(|_| settings.transpose) {
        return Err(ReadError::invalid(format!(
            "--transpose is for wide tables, but this file is read as {format}"
        )));
    }
    let draft = match format {
        Some(Format::Long) => long::read(&mut table, columns, settings, remarks),
        Some(Format::Edges) => edges::read(&mut table, columns, settings, remarks),
        _ => wide::read(&mut table, columns, settings, remarks),
    }?;
    table.numbers.describe(remarks);
    Ok(draft)
}

/// Finds the layouts with machines in their cells. `None` leaves a wide table or a list.
fn detect(columns: &[Column], table: &Table, settings: &Settings) -> Result<Option<Format>> {
    let headed = |kind| columns.iter().filter(move |column| column.kind == Some(kind));
    let has = |kind| headed(kind).next().is_some();
    if has(Heading::Source) && has(Heading::Target) && columns.len() > 2 {
        return Ok(Some(Format::Edges));
    }
    // `gpu` over numbers is a machine of a wide table, unless the times have a column of their own.
    let names_machines = |column: &Column| {
        column.is_text() || has(Heading::Time) || Heading::is_beyond_doubt(&column.heading)
    };
    let texts: Vec<_> = columns.iter().filter(|column| column.is_text()).collect();
    let has_jobs = has(Heading::Job)
        || has(Heading::Label) && has(Heading::Time)
        || texts.iter().any(|column| column.kind.is_none()) && columns.len() == 3;
    if headed(Heading::Machine).any(names_machines) && has_jobs && !settings.transpose {
        return Ok(Some(Format::Long));
    }
    if let [first, second] = texts[..]
        && columns.len() <= 4
        && second.mistyped < second.texts
        && second.kind != Some(Heading::Remark)
        && (first.repeats(table.rows.sample())
            || table.header_line.is_none() && !settings.has_machines())
        && second.numbers == 0
    {
        return Err(ReadError::ambiguous(format!(
            "{} and {} both hold names; give --format long if they are a job and a machine, \
             --format edges if they are two machines, or {} to skip the first",
            first.title(),
            second.title(),
            first.ignore_flag()
        )));
    }
    Ok(None)
}

impl<'a, 'b> Table<'a, 'b> {
    fn open(
        rows: &'a mut Rows<'b>,
        start: header::Start,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<(Self, Vec<Column>)> {
        let titles = &rows.sample()[..start.titles];
        if let Some(first) = titles.first() {
            let (count, lead) = (titles.len(), quote(first.lead()));
            let noun = if count == 1 { "row" } else { "rows" };
            let remark = format!("{count} {noun} above the table, starting with {lead}");
            // What is skipped without a header to vouch for it, or with numbers, might be data.
            if start.header.is_none() || titles.iter().any(Row::has_number) {
                remarks.note(format!("skipped {remark}"));
            } else {
                remarks.detail(format!("skipped: {remark}"));
            }
        }
        let header_line = start.header.as_ref().map(|header| header.line);
        remarks.detail(header_line.map_or("header: none".into(), |l| format!("header: line {l}")));
        rows.skip(start.titles + usize::from(start.header.is_some()));
        if start.header.is_some() && rows.sample().first().is_some_and(header::is_units) {
            remarks.note(format!("skipped the units on line {}", rows.sample()[0].line));
            rows.skip(1);
        }
        let (columns, open) = columns::survey(start.header.as_ref(), rows.sample(), settings)?;
        let width = columns.last().map_or(0, |column| column.index + 1);
        let numbers = Numbers::new(settings, rows.delimiter());
        Ok((Self { rows, header_line, open, width, numbers }, columns))
    }

    /// Offers `take` the plain rows that come next, if any. It may decline one, which then is next.
    #[inline]
    fn take_plain<const NAMES: usize>(
        &mut self,
        plain: &mut PlainRows<NAMES>,
        take: impl FnMut(PlainRow<NAMES>) -> Result<bool>,
    ) -> Result<()> {
        self.rows.text().map_or(Ok(()), |text| plain.read(text, self.numbers.mark(), take))
    }

    /// Reads the next row of data. False at the end.
    #[inline]
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        while self.rows.next(row)? {
            if is_comment(row) {
                continue;
            }
            if row.len() < self.width && !row.is_of_sheet() {
                let (found, width) = (row.len(), self.width);
                let cause = format!(
                    "the row {} has only {found} of the table's {width} columns",
                    quote(row.lead())
                );
                return Err(ReadError::invalid(cause).at(row.line, found + 1));
            }
            let stray = |&column: &usize| {
                self.open.get(column) != Some(&true) && !row.cells[column].is_empty()
            };
            if let Some(column) = (0..row.len()).find(stray) {
                let cause = format!(
                    "{} lies outside the table's columns; a name or number with the delimiter in \
                     it needs quotes",
                    quote(row.get(column))
                );
                return Err(ReadError::invalid(cause).at(row.line, column + 1));
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Settles the decimal mark from these columns of the first rows, if they tell.
    fn learn_numbers(&mut self, columns: &[Column]) {
        let indices: Vec<_> = columns.iter().map(|column| column.index).collect();
        self.numbers.learn(self.rows.sample().iter(), &indices);
    }

    /// The time in a cell, or `None` if it forbids the pair.
    #[inline(always)]
    fn time(&mut self, row: &Row, column: &Column) -> Result<Option<Decimal>> {
        self.numbers.time(row, column.index).map_err(|error| locate(error, row, column))
    }

    /// An error about the table as a whole, placed at its header.
    fn at_header(&self, error: ReadError) -> ReadError {
        match self.header_line {
            Some(line) => error.on_line(line),
            None => error,
        }
    }
}

#[cold]
fn locate(error: ReadError, row: &Row, column: &Column) -> ReadError {
    let error = error.at(row.line, column.index + 1);
    let error = if column.heading.is_empty() { error } else { error.under(column.name()) };
    if column.numbers == 0 && column.texts > 1 {
        error.and(&format!("; if the column holds no times, give {}", column.ignore_flag()))
    } else {
        error
    }
}

/// The name in a cell, which must not be empty.
#[inline(always)]
fn required_name<'a>(row: &'a Row, column: &Column, what: &str) -> Result<&'a str> {
    match escape::unescape(row.get(column.index)) {
        "" => {
            let error = ReadError::invalid(format!("the {what} has no name"));
            Err(error.at(row.line, column.index + 1))
        }
        name => Ok(name),
    }
}

/// Whether a row is a comment. A job may be named `#1`, but then it has times.
#[inline]
fn is_comment(row: &Row) -> bool {
    let first = || row.get(0);
    row.bytes(0).starts_with(b"#")
        && (first() == "#" || row.len() == 1 || first().starts_with("# ") && !row.has_number())
}

/// The value that occurs most often; of several, the largest.
fn most_common(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}
