//! The rows of a text or sheet, with the first ones held back for detection.

use std::collections::VecDeque;

use super::Purpose;
use super::row::Row;
use super::split::{Delimiter, next_row};
use crate::read::error::{ReadError, Result};
use crate::read::text::Text;
use crate::read::{Remarks, Settings};

/// The sample ends at this many rows, or once it has a few rows and this many bytes.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 1 << 18;
const FEW_ROWS: usize = 4;

enum Source<'a> {
    Text(Box<Text<'a>>, Delimiter),
    #[cfg(feature = "workbooks")]
    Sheet(crate::read::workbook::Sheet),
}

/// Rows that are not empty.
pub(in crate::read) struct Rows<'a> {
    source: Source<'a>,
    /// Rows that were read and not yet given out. Contiguous until the first is given out.
    ahead: VecDeque<Row>,
}

impl<'a> Rows<'a> {
    pub fn of_text(mut text: Text<'a>, settings: &Settings, purpose: Purpose) -> Result<Self> {
        let delimiter = Delimiter::of(&mut text, settings, purpose)?;
        Self::sampled(Source::Text(Box::new(text), delimiter))
    }

    #[cfg(feature = "workbooks")]
    pub fn of_sheet(sheet: crate::read::workbook::Sheet) -> Result<Self> {
        Self::sampled(Source::Sheet(sheet))
    }

    fn sampled(source: Source<'a>) -> Result<Self> {
        let mut rows = Self { source, ahead: VecDeque::new() };
        let mut bytes = 0;
        while (rows.ahead.len() < FEW_ROWS
            || rows.ahead.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES)
            && rows.read_ahead()?
        {
            bytes += rows.ahead.back().map_or(0, |row| row.text.len() + row.len());
        }
        if rows.ahead.is_empty() {
            return Err(ReadError::invalid("the file is empty"));
        }
        rows.ahead.make_contiguous();
        Ok(rows)
    }

    /// The first rows, as long as none has been read.
    pub(super) fn sample(&self) -> &[Row] {
        self.ahead.as_slices().0
    }

    /// Drops rows from the start of the sample.
    pub(super) fn skip(&mut self, count: usize) {
        self.ahead.drain(..count);
        self.ahead.make_contiguous();
    }

    pub(super) fn delimiter(&self) -> Option<Delimiter> {
        match self.source {
            Source::Text(_, delimiter) => Some(delimiter),
            #[cfg(feature = "workbooks")]
            Source::Sheet(_) => None,
        }
    }

    /// Reads the next row. False at the end.
    #[inline]
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(held) => *row = held,
            None => return self.source.next(row),
        }
        Ok(true)
    }

    /// The text, if the next row is to come straight from it.
    pub(super) fn text(&mut self) -> Option<(&mut Text<'a>, Delimiter)> {
        match &mut self.source {
            Source::Text(text, delimiter) if self.ahead.is_empty() => Some((text, *delimiter)),
            _ => None,
        }
    }

    pub(super) fn at_end(&mut self) -> Result<bool> {
        Ok(self.ahead.is_empty() && !self.read_ahead()?)
    }

    fn read_ahead(&mut self) -> Result<bool> {
        let mut row = Row::default();
        let found = self.source.next(&mut row)?;
        self.ahead.extend(found.then_some(row));
        Ok(found)
    }

    /// Says how the rows were got, which is final only once all are read.
    pub fn describe(&self, remarks: &mut Remarks) {
        match &self.source {
            Source::Text(text, delimiter) => {
                text.describe(remarks);
                remarks.detail(format!("delimiter: {}", delimiter.name()));
            }
            #[cfg(feature = "workbooks")]
            Source::Sheet(sheet) => sheet.describe(remarks),
        }
    }
}

impl Source<'_> {
    #[inline]
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        match self {
            Self::Text(text, delimiter) => {
                row.after_gap = false;
                while next_row(text, *delimiter, row)? {
                    if !row.is_blank() && !is_ornament(row) {
                        return Ok(true);
                    }
                    row.after_gap = true;
                }
                Ok(false)
            }
            #[cfg(feature = "workbooks")]
            Self::Sheet(sheet) => Ok(sheet.next(row)),
        }
    }
}

/// Whether the row is a code fence or a rule, as in a table pasted from Markdown.
#[inline]
fn is_ornament(row: &Row) -> bool {
    let is_rule = |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| b"-=:+".contains(&byte));
    !row.text.as_bytes()[0].is_ascii_alphanumeric()
        && (row.lead().starts_with("```") || row.filled().all(|(_, cell)| is_rule(cell)))
}
