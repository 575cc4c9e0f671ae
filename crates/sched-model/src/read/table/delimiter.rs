//! Finds the delimiter of a text, by trying each on its first rows.

use std::cmp::Reverse;

use super::number::{Content, classify};
use super::row::Row;
use super::split::{Delimiter, Split, split_row};
use super::vocabulary::Heading;
use super::{Purpose, most_common};
use crate::read::error::{ReadError, Result};
use crate::read::text::Text;
use crate::read::{DecimalMark, Settings};

/// Ties go to the earlier, since commas and blanks also occur within cells.
const CANDIDATES: [Delimiter; 6] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b','),
    Delimiter::Blanks,
    Delimiter::None,
];
const TRIED_ROWS: usize = 100;

impl Delimiter {
    /// The delimiter that the settings, Excel's `sep=` line or the content give.
    pub fn of(text: &mut Text, settings: &Settings, purpose: Purpose) -> Result<Self> {
        let declared = take_declaration(text);
        match settings.delimiter.or(declared) {
            Some(' ') => Ok(Self::Blanks),
            Some(c) if c == '\t' || c.is_ascii_punctuation() && c != '"' => Ok(Self::Byte(c as u8)),
            Some(c) => Err(ReadError::invalid(format!(
                "{c:?} cannot be the delimiter; it must be a tab, a space or ASCII punctuation"
            ))),
            None => Ok(detect(text, settings, purpose)),
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::Byte(b'\t') => "tab".into(),
            Self::Byte(b',') => "comma".into(),
            Self::Byte(b';') => "semicolon".into(),
            Self::Byte(byte) => char::from(byte).into(),
            Self::Blanks => "spaces".into(),
            Self::None => "none, as there is one column".into(),
        }
    }
}

fn take_declaration(text: &mut Text) -> Option<char> {
    let line = text.rest().split(['\n', '\r']).next()?;
    let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] =
        *line.trim_matches('"').as_bytes()
    else {
        return None;
    };
    text.consume(line.len(), 0);
    Some(delimiter.into())
}

fn detect(text: &Text, settings: &Settings, purpose: Purpose) -> Delimiter {
    let trials = CANDIDATES.map(|delimiter| (delimiter, first_rows(text, delimiter)));
    let by_header = trials.iter().find(|(_, rows)| rows.iter().any(|row| purpose.is_header(row)));
    if let Some(&(delimiter, _)) = by_header {
        return delimiter;
    }
    let bare_numbers = trials[CANDIDATES.len() - 1].1.iter().all(Row::has_number);
    if bare_numbers && settings.decimal == Some(DecimalMark::Comma) {
        return Delimiter::None;
    }
    let best =
        trials.iter().min_by_key(|(delimiter, rows)| Reverse(fit(*delimiter, rows, purpose)));
    best.map_or(Delimiter::None, |&(delimiter, _)| delimiter)
}

fn first_rows(text: &Text, delimiter: Delimiter) -> Vec<Row> {
    let (mut rest, mut rows, mut row) = (text.rest(), Vec::new(), Row::default());
    while rows.len() < TRIED_ROWS && !rest.is_empty() {
        // A first row that is longer than the window is judged by its start.
        let ended = text.ended() || rows.is_empty();
        let Split::Row { bytes, .. } = split_row(rest, ended, delimiter, &mut row) else { break };
        rest = &rest[bytes..];
        if !row.is_blank() && !row.lead().starts_with("# ") {
            rows.push(std::mem::take(&mut row));
        }
    }
    rows
}

/// How well rows make a table. In turn: whether they have a header with a usual heading, how many
/// have one width and a number, how few cells look cut in the wrong place, how many split at all.
fn fit(delimiter: Delimiter, rows: &[Row], purpose: Purpose) -> impl Ord + use<> {
    let one_column = delimiter == Delimiter::None;
    let is_data = |row: &&Row| match purpose {
        Purpose::Instance => (one_column || row.len() > 1) && row.has_number(),
        _ => row.len() > 1,
    };
    let width = most_common(rows.iter().filter(is_data).map(Row::len));
    let fits = |row: &Row| is_data(&row) && Some(row.len()) == width;
    let above = rows.iter().position(fits).and_then(|first| rows[..first].last());
    let header = above.is_some_and(|row| {
        Some(row.len()) == width && !(one_column && row.lead().contains([',', ';', '\t', '|']))
    });
    let usual_width = width.or_else(|| most_common(rows.iter().map(Row::len)));
    let has_heading = |row: &Row| {
        row.len() > 1
            && Some(row.len()) == usual_width
            && row.filled().any(|(_, cell)| Heading::of(cell).is_some())
    };
    let torn = |&(column, cell): &(usize, &str)| {
        let has_digit = cell.bytes().any(|byte| byte.is_ascii_digit());
        cell.ends_with([',', ';']) || column > 0 && has_digit && classify(cell) == Content::Text
    };
    let data = rows.iter().filter(|row| fits(row));
    let split = rows.iter().filter(|row| row.len() > 1 && delimiter != Delimiter::Blanks).count();
    (
        matches!(delimiter, Delimiter::Byte(_)) && above.or(rows.first()).is_some_and(has_heading),
        data.clone().count() + usize::from(header),
        Reverse(data.flat_map(Row::filled).filter(torn).count()),
        if width.is_none() { split } else { 0 },
    )
}
