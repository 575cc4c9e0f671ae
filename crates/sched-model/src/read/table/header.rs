//! Finds where a table starts: past any titles, with or without a header.

use super::most_common;
use super::number::{Content, classify, integer};
use super::row::Row;
use super::vocabulary::{Heading, are_siblings, is_unit};
use crate::read::error::{ReadError, Result};
use crate::read::{Format, Settings};

/// How far down a header is looked for.
const TITLE_ROWS: usize = 50;
/// How many rows above a header may hold numbers, such as `Week;12`.
const NUMERIC_TITLE_ROWS: usize = 5;

/// The start of a table among the first rows of a file.
pub(super) struct Start {
    /// The number of rows above the table.
    pub titles: usize,
    /// The row after those, put in line with the data, if it is a header.
    pub header: Option<Row>,
}

/// The usual measures of the first rows.
struct Shape {
    /// The first column in use.
    margin: usize,
    len: usize,
    extent: usize,
    /// Whether `name:` rows are data here, as opposed to facts above the table.
    colons: bool,
    /// Whether the first column holds text.
    named: bool,
    /// Whether the first column counts upwards.
    numbered: bool,
}

pub(super) fn find(rows: &[Row], settings: &Settings) -> Result<Start> {
    // The later half is clear of titles in all but the shortest files.
    let numeric: Vec<_> = rows.iter().filter(|row| row.has_number()).collect();
    let body = if numeric.is_empty() { rows.iter().collect() } else { numeric };
    let body = &body[body.len() / 2..];
    let shape = Shape {
        margin: body.iter().filter_map(|row| Some(row.filled().next()?.0)).min().unwrap_or(0),
        len: most_common(body.iter().map(|row| row.len())).unwrap_or(0),
        extent: most_common(body.iter().map(|row| row.extent())).unwrap_or(0),
        colons: body.iter().all(|row| row.lead().ends_with(':')),
        named: body.iter().any(|row| classify(row.get(0)) == Content::Text),
        numbered: body.iter().all(|row| integer(row.get(0)).is_some())
            && body.is_sorted_by(|a, b| integer(a.get(0)) < integer(b.get(0))),
    };
    if settings.header != Some(false)
        && let Some(start) = find_worded(rows, &shape)
    {
        return Ok(start);
    }
    let titles = rows.iter().take_while(|row| is_title(row, &shape)).count();
    let titles = if titles == rows.len() { 0 } else { titles };
    let rows = &rows[titles..];
    if is_size_line(rows) && settings.header.is_none() {
        return Ok(Start { titles: titles + 1, header: None });
    }
    let present = match (settings.header, settings.format) {
        (Some(present), _) => present,
        (_, Some(Format::Long | Format::Edges)) => false,
        _ => is_numeric_header(rows, &shape).map_err(|error| error.on_line(rows[0].line))?,
    };
    Ok(Start { titles, header: present.then(|| aligned(&rows[0], &shape)) })
}

/// The best header with words in it, among the rows above the data.
fn find_worded(rows: &[Row], shape: &Shape) -> Option<Start> {
    let mut best: Option<((usize, usize, bool), Start)> = None;
    let mut strays: Vec<&Row> = Vec::new();
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let header = aligned(row, shape);
        let known = header.filled().filter(|(_, cell)| Heading::of(cell).is_some()).count();
        let filled = header.filled().count();
        let clear_of = |stray: &&Row| {
            let narrower = stray.filled().count() <= 2 && filled > 2;
            known > 0 && row.after_gap
                || narrower && (known > 0 || row.after_gap || stray.len() != row.len())
        };
        let may_follow = |(rank, _): &((usize, _, _), _)| rank.0 == 0 && row.after_gap;
        let eligible = !row.has_number() && !is_units(row) || best.as_ref().is_none_or(may_follow);
        if eligible
            && reads_as_header(&header, rows.get(index + 1), shape)
            && strays.iter().all(clear_of)
        {
            let rank = (known, filled, row.after_gap);
            if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, Start { titles: index, header: Some(header) }));
            }
        } else if row.has_number() && !is_title(row, shape) {
            if best.is_some() || strays.len() == NUMERIC_TITLE_ROWS {
                break;
            }
            strays.push(row);
        }
    }
    best.map(|(_, start)| start)
}

/// The row without the `#` that NumPy puts before a header, and with the corner that R leaves out.
fn aligned(row: &Row, shape: &Shape) -> Row {
    let mut cells: Vec<_> = (0..row.len()).map(|column| row.get(column)).collect();
    // Above names, a first heading such as `job` is in its place, and the last one is missing.
    let in_place = Heading::is_beyond_doubt(row.get(0)) && !shape.numbered;
    let has_row_names = (shape.named || shape.numbered) && !in_place && !row.has_number();
    match cells.first().and_then(|first| first.strip_prefix('#')) {
        Some("") if cells.len() == shape.len + 1 => drop(cells.remove(0)),
        Some(rest) if !rest.is_empty() && cells.len() == shape.len => cells[0] = rest,
        None if cells.len() + 1 == shape.len && !row.is_of_sheet() && has_row_names => {
            cells.insert(0, "");
        }
        _ => {}
    }
    let mut header = Row { line: row.line, ..Row::default() };
    cells.into_iter().for_each(|cell| header.push(cell));
    header
}

fn reads_as_header(row: &Row, next: Option<&Row>, shape: &Shape) -> bool {
    let (lead, corner) = (row.lead(), row.get(shape.margin));
    let comment = lead.starts_with('#') && (row.len() != shape.len || lead.starts_with("# "));
    // Words right above the data head it even if they are too few, so that the mismatch is reported.
    let on_data = next.is_some_and(|next| next.has_number() && !next.after_gap);
    let covers =
        row.extent() >= shape.extent || on_data && row.filled().count() > 1 && !row.has_number();
    if !covers || comment || lead.ends_with(':') && !shape.colons {
        return false;
    }
    let rest: Vec<_> = row.filled().filter(|&(column, _)| column > shape.margin).collect();
    let is_text = |cell: &str| classify(cell) == Content::Text;
    if rest.is_empty() {
        return shape.extent == shape.margin + 1 && is_text(lead) && !is_mistyped(lead);
    }
    if Heading::is_beyond_doubt(corner) {
        // `task,30` may well be the first entry of a list.
        let numbers_machines = rest.len() > 1 || corner == "job" || ["0", "1"].contains(&rest[0].1);
        return numbers_machines || !row.has_number();
    }
    let named = row.filled().any(|(_, cell)| Heading::of(cell).is_some()) || corner.is_empty();
    let is_name = |cell: &str| is_text(cell) || cell.eq_ignore_ascii_case("x") || named;
    let like_next = next.is_some_and(|next| are_siblings(corner, next.get(shape.margin)));
    let mistyped =
        rest.iter().all(|&(_, cell)| is_mistyped(cell)) && (rest.len() == 1 || like_next);
    let worded = |&(_, cell): &(usize, &str)| is_text(cell) && !is_mistyped(cell);
    if row.has_number() {
        // Machines such as `2080` and `v100`, under a corner that cannot be a row's name.
        return named
            && rest.iter().any(worded)
            && (corner.is_empty() || Heading::of(corner).is_some())
            && next.is_some_and(|next| rest.iter().all(|&(column, _)| !is_text(next.get(column))));
    }
    let lone_x = rest.len() == 1 && corner.is_empty();
    rest.iter().all(|&(_, cell)| is_name(cell))
        && (rest.iter().any(|&(_, cell)| is_text(cell)) || lone_x)
        && (corner.is_empty() || !mistyped)
}

/// Whether a row below the header only gives one unit, or placeholders in place of units.
pub(super) fn is_units(row: &Row) -> bool {
    let mut units = row.filled().filter(|(_, cell)| classify(cell) != Content::Ban);
    let unit = units.clone().next().map(|(_, cell)| cell);
    // A row of bans alone is a job that may go nowhere, unless its first cell is empty.
    unit.map_or(row.get(0).is_empty(), is_unit)
        && units.all(|(_, cell)| Some(cell) == unit)
        && (row.get(0).is_empty() || row.filled().all(|(_, cell)| Some(cell) == unit))
}

/// Whether a text may be a number gone wrong.
pub(super) fn is_mistyped(cell: &str) -> bool {
    let rest = cell.trim_start_matches(['$', '€', '£', '~', '<', '>', '-', '+', '.', ' ']);
    rest.starts_with(char::is_numeric) || cell.starts_with('=') || is_error_value(cell)
}

/// Whether a text is what a spreadsheet shows for a formula that failed, in any language.
fn is_error_value(cell: &str) -> bool {
    cell.starts_with('#') && cell.ends_with(['!', '?']) || cell.starts_with("Err:")
}

/// Whether a row above the data is clearly no part of it.
fn is_title(row: &Row, shape: &Shape) -> bool {
    let lead = row.lead();
    let texts = row.filled().filter(|(_, cell)| classify(cell) == Content::Text).count();
    let lone = row.filled().count() == 1 && texts == 1;
    lead.starts_with('#') && (row.len() != shape.len || !row.has_number())
        || lead.ends_with(':') && !shape.colons
        || lone && (shape.extent > shape.margin + 1 || !is_mistyped(lead))
        || texts > 1 && row.len() != shape.len && !row.is_of_sheet()
}

/// Whether the first row is `JOBS MACHINES`, above just such a matrix.
fn is_size_line(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let (Some(jobs), Some(machines)) = (integer(first.get(0)), integer(first.get(1))) else {
        return false;
    };
    first.len() == 2
        && machines > 2
        && jobs == rest.len() as u64
        && rest.iter().all(|row| row.len() as u64 == machines)
}

/// The number that the cells count up from, if they do so by ones.
pub(super) fn counts_from<'a>(mut cells: impl Iterator<Item = &'a str>) -> Option<u64> {
    let first = integer(cells.next()?)?;
    (1..)
        .zip(cells)
        .all(|(step, cell)| integer(cell) == first.checked_add(step) && !cell.is_empty())
        .then_some(first)
}

/// Whether a first row of numbers numbers the columns, as pandas does by default.
fn is_numeric_header(rows: &[Row], shape: &Shape) -> Result<bool> {
    let [first, rest @ ..] = rows else { return Ok(false) };
    let Some(second) = rest.first() else { return Ok(false) };
    let (corner, below) = (first.get(shape.margin), second.get(shape.margin));
    let cells = |from| (from..first.extent()).map(|column| first.get(column));
    let count = first.extent().saturating_sub(shape.margin + 1);
    let numbered = matches!(counts_from(cells(shape.margin + 1)), Some(0 | 1));
    let doubt = match (classify(corner), classify(below)) {
        (Content::Empty, Content::Text) => return Ok(true),
        (Content::Empty, _) => {
            let index = counts_from(rest.iter().map(|row| row.get(shape.margin)));
            if numbered && index.is_some_and(|first| first <= 1) {
                return Ok(true);
            }
            numbered && count > 1 || index.is_some() && rest.len() > 2
        }
        (Content::Text, Content::Text) if Heading::of(corner).is_some() && count > 1 => numbered,
        (Content::Text, Content::Text) => {
            numbered && count > 2 && corner.len() > 2 && !are_siblings(corner, below)
        }
        (Content::Text, _) => !is_mistyped(corner),
        _ => match counts_from(cells(shape.margin)) {
            Some(0) => count > 0,
            Some(1) => count > 2,
            _ => false,
        },
    };
    if doubt {
        return Err(ReadError::ambiguous(
            "this row may name the columns or hold times; give --header yes or --header no",
        ));
    }
    Ok(false)
}
