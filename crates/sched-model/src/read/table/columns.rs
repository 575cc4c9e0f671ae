//! What the first rows show about each column.

use std::collections::HashSet;

use super::header::{counts_from, is_mistyped};
use super::number::{Content, classify, integer};
use super::row::Row;
use super::vocabulary::Heading;
use super::{escape::unescape, is_comment};
use crate::read::error::{ReadError, Result, quote};
use crate::read::{Remarks, Settings};

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub index: usize,
    /// As in the file; empty if there is none.
    pub heading: String,
    pub kind: Option<Heading>,
    pub numbers: usize,
    pub texts: usize,
    /// The texts that start like numbers.
    pub mistyped: usize,
    pub bans: usize,
}

impl Column {
    /// The name that the heading stands for.
    pub fn name(&self) -> &str {
        unescape(&self.heading)
    }

    /// The column as a message calls it.
    pub fn title(&self) -> String {
        match self.name() {
            "" => format!("column {}", self.index + 1),
            name => format!("column {}", quote(name)),
        }
    }

    /// The option that skips this column.
    pub fn ignore_flag(&self) -> String {
        match self.name() {
            "" => format!("--ignore-column {}", self.index + 1),
            name => format!("--ignore-column {}", quote(name)),
        }
    }

    /// Whether it holds mostly text.
    pub fn is_text(&self) -> bool {
        self.texts > self.numbers
    }

    /// Whether it holds words and nothing like a number.
    pub fn is_words(&self) -> bool {
        self.numbers == 0 && self.texts > 2 * self.mistyped
    }

    fn is_unused(&self) -> bool {
        self.heading.is_empty() && self.numbers + self.texts + self.bans == 0
    }

    fn cells<'a>(&self, rows: &'a [Row]) -> impl Iterator<Item = &'a str> + Clone {
        rows.iter().map(|row| row.get(self.index))
    }

    /// Whether the cells count up by ones.
    pub fn counts(&self, rows: &[Row]) -> bool {
        counts_from(self.cells(rows)).is_some()
    }

    /// Whether the cells are whole numbers that only rise.
    pub fn rises(&self, rows: &[Row]) -> bool {
        let numbers = self.cells(rows).map(integer);
        numbers.clone().all(|number| number.is_some()) && numbers.is_sorted_by(|a, b| a < b)
    }

    /// Whether the cells are different whole numbers.
    pub fn may_be_ids(&self, rows: &[Row]) -> bool {
        self.cells(rows).all(|cell| integer(cell).is_some()) && !self.repeats(rows)
    }

    /// The least and greatest cell, if they are different whole numbers.
    pub fn id_range(&self, rows: &[Row]) -> Option<(u64, u64)> {
        let numbers = self.may_be_ids(rows).then(|| self.cells(rows).filter_map(integer))?;
        numbers.clone().min().zip(numbers.max())
    }

    /// Whether the cells are equally long, and some have zeros in front to make them so.
    pub fn is_padded(&self, rows: &[Row]) -> bool {
        self.cells(rows).map(str::len).is_sorted_by(|a, b| a == b)
            && self.cells(rows).any(|cell| cell.len() > 1 && cell.starts_with('0'))
    }

    pub fn repeats(&self, rows: &[Row]) -> bool {
        let mut seen = HashSet::new();
        !self.cells(rows).all(|cell| seen.insert(cell))
    }
}

/// The columns that are in use and not ignored, and for every column whether it may hold anything.
pub(super) fn survey(
    header: Option<&Row>,
    rows: &[Row],
    settings: &Settings,
) -> Result<(Vec<Column>, Vec<bool>)> {
    // A row that is longer than the header or the first row is an error, not a new column.
    let reach = if rows.iter().any(Row::is_of_sheet) {
        rows.iter().chain(header).map(Row::len).max()
    } else {
        header.or(rows.first()).map(Row::len)
    };
    let mut columns: Vec<_> = (0..reach.unwrap_or(0))
        .map(|index| {
            let heading = header.map_or("", |header| header.get(index));
            Column {
                index,
                heading: heading.into(),
                kind: Heading::of(heading),
                ..Column::default()
            }
        })
        .collect();
    for row in rows.iter().filter(|row| !is_comment(row)) {
        for (column, cell) in columns.iter_mut().zip((0..row.len()).map(|index| row.get(index))) {
            match classify(cell) {
                Content::Number => column.numbers += 1,
                Content::Ban => column.bans += 1,
                Content::Text => {
                    column.texts += 1;
                    column.mistyped += usize::from(is_mistyped(cell));
                }
                Content::Empty => {}
            }
        }
    }
    let mut open: Vec<_> = columns.iter().map(|column| !column.is_unused()).collect();
    if header.is_none()
        && let (Some(first), Some(last)) =
            (open.iter().position(|&o| o), open.iter().rposition(|&o| o))
    {
        // An empty column within a bare matrix is a machine that takes no job.
        open[first..last].fill(true);
    }
    let ignored = ignored(&columns, settings)?;
    columns.retain(|column| open[column.index] && !ignored.contains(&column.index));
    Ok((columns, open))
}

fn ignored(columns: &[Column], settings: &Settings) -> Result<Vec<usize>> {
    let find = |wanted: &String| {
        let named =
            |same: &dyn Fn(&str) -> bool| columns.iter().position(|column| same(column.name()));
        named(&|name| name == wanted)
            .or_else(|| named(&|name| name.to_lowercase() == wanted.to_lowercase()))
            .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < columns.len()))
            .ok_or_else(|| {
                ReadError::invalid(format!("--ignore-column: there is no column {}", quote(wanted)))
            })
    };
    settings.ignored_columns.iter().map(find).collect()
}

/// Takes the first column that passes the test out of the list.
pub(super) fn take(columns: &mut Vec<Column>, test: impl Fn(&Column) -> bool) -> Option<Column> {
    columns.iter().position(test).map(|position| columns.remove(position))
}

/// Refuses to skip a column that counts jobs, since that would solve another problem.
pub(super) fn refuse_quantities(skipped: &[Column]) -> Result<()> {
    let counts = |column: &&Column| column.kind == Some(Heading::Quantity) && column.numbers > 0;
    skipped.iter().find(counts).map_or(Ok(()), |column| {
        Err(ReadError::ambiguous(format!(
            "{} seems to count jobs, but each row is one job; repeat the rows under different \
             names, or give {} to take each once",
            column.title(),
            column.ignore_flag()
        )))
    })
}

/// Notes that these columns are not read.
pub(super) fn note_skipped(columns: &[Column], why: &str, remarks: &mut Remarks) {
    const SHOWN: usize = 5;
    if !columns.is_empty() {
        let mut titles: Vec<_> = columns.iter().take(SHOWN).map(Column::title).collect();
        titles
            .extend((columns.len() > SHOWN).then(|| format!("and {} more", columns.len() - SHOWN)));
        remarks.note(format!("skipped {} ({why})", titles.join(", ")));
    }
}
