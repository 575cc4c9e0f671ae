//! `.xlsx` and `.ods` workbooks, through calamine.

mod size;

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{Cursor, Read};

use calamine::{
    Data, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Xlsx, XlsxFormulaMetadata as Formula,
};

use super::Remarks;
use super::error::{ReadError, Result, quote};
use super::table::{Purpose, Row};
use crate::limits;

/// The filled cells of one sheet, as text.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    name: String,
    text: String,
    cells: VecDeque<Cell>,
    /// Where the text of the next cell starts.
    start: usize,
    previous_row: u32,
    /// The cells up to the last filled one of each row, and the bytes in all cells. With those of
    /// the sheets before it, they bound the work of reading.
    spanned: usize,
    bytes: usize,
    has_durations: bool,
    has_numbers: bool,
    /// Whether the workbook has other sheets, with only words in them.
    passed_over: bool,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    row: u32,
    column: u32,
    end: u32,
    typed: bool,
}

fn damaged(error: impl Display) -> ReadError {
    ReadError::invalid(format!(
        "this is not a sound .xlsx or .ods workbook: {}",
        quote(&error.to_string())
    ))
}

/// Reads the sheet with this name, or the only one that has numbers in it.
pub(super) fn open(source: &mut dyn Read, wanted: Option<&str>, purpose: Purpose) -> Result<Sheet> {
    let mut bytes = Vec::new();
    source
        .take(limits::WORKBOOK_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(ReadError::io)?;
    let is_ods = size::check(&bytes)?;
    let bytes = Cursor::new(&bytes[..]);
    if is_ods {
        let mut book = Ods::new(bytes).map_err(damaged)?;
        let sheets = book.sheets_metadata().to_vec();
        choose(&sheets, wanted, purpose, |sheet| fill_from_ods(&mut book, sheet))
    } else {
        let mut book = Xlsx::new(bytes).map_err(damaged)?;
        let sheets = book.sheets_metadata().to_vec();
        choose(&sheets, wanted, purpose, |sheet| fill_from_xlsx(&mut book, sheet))
    }
}

fn choose(
    sheets: &[calamine::Sheet],
    wanted: Option<&str>,
    purpose: Purpose,
    mut fill: impl FnMut(&mut Sheet) -> Result<()>,
) -> Result<Sheet> {
    const SHOWN: usize = 10;
    if sheets.len() > limits::SHEETS {
        return Err(ReadError::past_limit("sheets", limits::SHEETS));
    }
    let sheets: Vec<_> = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
    let names =
        sheets.iter().take(SHOWN).map(|sheet| quote(&sheet.name)).collect::<Vec<_>>().join(", ");
    let (mut spanned, mut bytes) = (0, 0);
    let mut load = |name: &str| {
        let mut sheet = Sheet { name: name.into(), spanned, bytes, ..Sheet::default() };
        fill(&mut sheet)?;
        (spanned, bytes) = (sheet.spanned, sheet.bytes);
        Ok(sheet)
    };
    if let Some(wanted) = wanted {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let unknown = || format!("there is no sheet {}; the workbook has {names}", quote(wanted));
        return load(&found.ok_or_else(|| ReadError::invalid(unknown()))?.name);
    }
    let visible: Vec<_> =
        sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible).collect();
    if purpose == Purpose::Machines
        && let Some(sheet) =
            visible.iter().find(|sheet| sheet.name.to_lowercase().starts_with("machine"))
    {
        return load(&sheet.name);
    }
    let (mut chosen, mut wordy) = (None, None);
    for sheet in &visible {
        let sheet = load(&sheet.name)?;
        if !sheet.has_numbers {
            wordy = wordy.or(Some(sheet).filter(|sheet| !sheet.cells.is_empty()));
        } else if chosen.replace(sheet).is_some() {
            let remedy = match purpose {
                Purpose::Instance => "pick one with --sheet NAME",
                _ => "call the one to read \"machines\", or save it by itself",
            };
            return Err(ReadError::ambiguous(format!(
                "the workbook has the sheets {names}; {remedy}"
            )));
        }
    }
    let passed_over = chosen.is_some() && wordy.is_some();
    let sheet = chosen.or(wordy).ok_or_else(|| ReadError::invalid("the workbook is empty"))?;
    Ok(Sheet { passed_over, ..sheet })
}

/// Goes cell by cell, since a grid from the first to the last could be billions of cells.
fn fill_from_xlsx(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &mut Sheet) -> Result<()> {
    let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    // Shared formulas stay unexpanded, since one long text could be copied to millions of cells.
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let formula = cell.formula.as_ref().map(|formula| match formula {
            Formula::Normal { formula } | Formula::Shared { formula, .. } => formula,
            _ => "…",
        });
        sheet.add(cell.pos, cell.value.into(), formula)?;
    }
    Ok(())
}

fn fill_from_ods(book: &mut Ods<Cursor<&[u8]>>, sheet: &mut Sheet) -> Result<()> {
    let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        sheet.add((top + row as u32, left + column as u32), value.clone(), None)?;
    }
    Ok(())
}

impl Sheet {
    fn add(&mut self, (row, column): (u32, u32), value: Data, formula: Option<&str>) -> Result<()> {
        let seconds = duration(&value);
        self.has_durations |= seconds.is_some();
        let (text, typed) = match (value, seconds) {
            (_, Some(seconds)) => (((seconds * 1e6).round() / 1e6).to_string(), true),
            (Data::Float(number), _) => (shown(number).to_string(), true),
            (Data::Int(number), _) => (number.to_string(), true),
            (Data::DateTime(date), _) => (date_text(&date), false),
            // A formula that was never worked out must not pass for a forbidden pair.
            (Data::Empty, _) => {
                (formula.map(|formula| format!("={formula}")).unwrap_or_default(), false)
            }
            (Data::String(text), _) => (text, false),
            (other, _) => (other.to_string(), false),
        };
        self.bytes += text.len();
        size::within(self.spanned, self.bytes)?;
        if text.len() > limits::ROW_BYTES {
            let error = ReadError::past_limit("bytes in a row", limits::ROW_BYTES);
            return Err(error.on_line(u64::from(row) + 1));
        }
        if text.trim().is_empty() {
            return Ok(());
        }
        let last = self.cells.back();
        if last.is_some_and(|last| (last.row, last.column) >= (row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        let reached =
            last.filter(|last| last.row == row).map_or(0, |last| last.column as usize + 1);
        self.spanned += column as usize + 1 - reached;
        self.text.push_str(&text);
        self.has_numbers |=
            text.trim().bytes().all(|byte| byte.is_ascii_digit() || b".,:".contains(&byte));
        size::within(self.spanned, self.bytes)?;
        self.cells.push_back(Cell { row, column, end: self.text.len() as u32, typed });
        Ok(())
    }

    /// Gives the next row that is not empty. False at the end.
    pub fn next(&mut self, row: &mut Row) -> bool {
        let Some(&Cell { row: index, .. }) = self.cells.front() else { return false };
        row.clear();
        row.line = u64::from(index) + 1;
        row.after_gap = index - std::mem::replace(&mut self.previous_row, index) > 1;
        while let Some(cell) = self.cells.pop_front_if(|cell| cell.row == index) {
            row.cells.resize(cell.column as usize, 0..0);
            row.typed.resize(cell.column as usize, false);
            row.push(&self.text[self.start..cell.end as usize]);
            row.typed.push(cell.typed);
            self.start = cell.end as usize;
        }
        true
    }

    pub fn describe(&self, remarks: &mut Remarks) {
        remarks.detail(format!("sheet: {}", quote(&self.name)));
        if self.passed_over {
            remarks.note(format!("read the sheet {}, as no other has numbers", quote(&self.name)));
        }
        if self.has_durations {
            remarks.detail("durations: counted in seconds");
        }
    }
}

/// The number to the 15 digits that a spreadsheet shows, so that `=0.1+0.2` is 0.3.
fn shown(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}

/// The seconds in a cell that is formatted as a duration or a time of day.
fn duration(value: &Data) -> Option<f64> {
    /// Past a day, `h:mm:ss` shows as a date in early 1900; any later date is really a date.
    const LONGEST_DAYS: f64 = 366.0;
    match value {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < LONGEST_DAYS => {
            Some(time.as_f64() * 86_400.0)
        }
        Data::DurationIso(text) => iso_seconds(text),
        _ => None,
    }
}

/// Reads `PT1H05M30S` and `P1DT2H`.
fn iso_seconds(text: &str) -> Option<f64> {
    let (days, clock) = text.strip_prefix('P')?.split_once('T').unwrap_or((&text[1..], ""));
    let mut seconds = 0.0;
    for (mut rest, units) in
        [(days, &[('D', 86_400.0)][..]), (clock, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])]
    {
        for &(letter, unit) in units {
            if let Some((count, after)) = rest.split_once(letter) {
                seconds += count.parse::<f64>().ok().filter(|count| count.is_finite())? * unit;
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some(seconds)
}

/// A date, which is a fine name and no time.
fn date_text(date: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_466.0;
    if !(0.0..LAST_DAY).contains(&date.as_f64()) {
        return "#DATE!".into();
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
