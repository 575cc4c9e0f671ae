//! Times as people type them: with either decimal mark, grouped, or as on a clock.

use super::row::Row;
use super::split::Delimiter;
use crate::read::error::{ReadError, Result, quote};
use crate::read::{Clock, DecimalMark, Remarks, Settings};
use crate::{Decimal, ParseDecimalError};

use DecimalMark::{Comma, Point};
use ParseDecimalError::{Malformed, TooLarge};

/// What forbids a pair, in any letter case, besides an empty cell.
const BANS: &[&str] = &[
    "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "inf", "+inf", "infinity",
    "∞", "-", "–", "—", "x", "×",
];

/// What a cell holds, before the decimal mark is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Empty,
    Ban,
    /// A number under some reading, even one that is no valid time.
    Number,
    Text,
}

pub(super) fn classify(cell: &str) -> Content {
    let starts_like_number = |c: char| c.is_ascii_digit() || "+-−.,".contains(c);
    if cell.is_empty() {
        Content::Empty
    } else if is_ban(cell) {
        Content::Ban
    } else if cell.starts_with(starts_like_number)
        && [Point, Comma].iter().any(|&mark| parse(cell, mark, Clock::Minutes) != Err(Malformed))
    {
        Content::Number
    } else {
        Content::Text
    }
}

pub(super) fn is_ban(cell: &str) -> bool {
    BANS.iter().any(|ban| ban.eq_ignore_ascii_case(cell))
}

/// The cell as a plain whole number, as ids are.
pub(super) fn integer(cell: &str) -> Option<u64> {
    cell.parse().ok()
}

/// The cell as a number under either mark, for telling one kind of column from another.
pub(super) fn approximate(cell: &str) -> Option<f64> {
    [Point, Comma]
        .iter()
        .find_map(|&mark| parse(cell, mark, Clock::Minutes).ok())
        .map(Decimal::to_f64)
}

impl DecimalMark {
    fn sign(self) -> u8 {
        if self == Point { b'.' } else { b',' }
    }

    fn other(self) -> Self {
        if self == Point { Comma } else { Point }
    }

    fn name(self) -> &'static str {
        if self == Point { "point" } else { "comma" }
    }
}

/// Reads the times of one table, which all share a decimal mark.
#[derive(Debug)]
pub(super) struct Numbers {
    /// Settled by the settings, by the first cell with only one reading, or by custom.
    mark: Option<DecimalMark>,
    clock: Option<Clock>,
    delimiter: Option<Delimiter>,
    /// The first cell whose reading rests on custom alone, if that is worth a note.
    assumed: Option<String>,
    seen_clock: bool,
}

impl Numbers {
    /// `delimiter` is `None` for a sheet.
    pub fn new(settings: &Settings, delimiter: Option<Delimiter>) -> Self {
        let (mark, clock) = (settings.decimal, settings.clock);
        Self { mark, clock, delimiter, assumed: None, seen_clock: false }
    }

    /// Settles the mark from the first of these cells that has only one reading.
    pub fn learn<'a>(&mut self, rows: impl Iterator<Item = &'a Row>, columns: &[usize]) {
        let mut cells = rows.flat_map(|row| {
            columns.iter().filter(|&&column| !row.is_typed(column)).map(|&column| row.get(column))
        });
        self.mark = self.mark.or_else(|| cells.find_map(only_mark));
    }

    /// The sign of the decimal mark, once that is settled.
    pub fn mark(&self) -> Option<u8> {
        self.mark.map(DecimalMark::sign)
    }

    /// The time in a cell, or `None` if it forbids the pair. An error has no place yet.
    #[inline(always)]
    pub fn time(&mut self, row: &Row, column: usize) -> Result<Option<Decimal>> {
        let mark = if row.is_typed(column) { Some(Point) } else { self.mark };
        match Decimal::parse_short(row.bytes(column), mark.map(DecimalMark::sign)) {
            Some(time) => Ok(Some(time)),
            None => self.unusual_time(row.get(column), mark),
        }
    }

    fn unusual_time(&mut self, cell: &str, mark: Option<DecimalMark>) -> Result<Option<Decimal>> {
        if cell.is_empty() || is_ban(cell) {
            return Ok(None);
        }
        if cell.starts_with('=') {
            return Err(ReadError::invalid(format!(
                "{} is a formula without its value; save the file from a spreadsheet program",
                quote(cell)
            )));
        }
        let mark = match mark {
            None if cell.contains(['.', ',']) => self.settle(cell)?,
            mark => mark.unwrap_or(Point),
        };
        let colons = cell.matches(':').count();
        let clock = self.clock.unwrap_or(Clock::Minutes);
        let time = parse(cell, mark, clock).map_err(|fault| {
            let (name, other) = (mark.name(), mark.other().name());
            let hint = if only_mark(cell) == Some(mark.other()) {
                format!(" in a table with a decimal {name}; if it has none, give --decimal {other}")
            } else {
                String::new()
            };
            ReadError::invalid(format!("{} {fault}{hint}", quote(cell)))
        })?;
        if colons == 1 && self.clock.is_none() && !cell.contains(['.', ',']) {
            return Err(ReadError::ambiguous(format!(
                "{} may be hours and minutes, or minutes and seconds; give --clock h:mm or \
                 --clock m:ss",
                quote(cell)
            )));
        }
        self.seen_clock |= colons > 0;
        Ok(Some(time))
    }

    /// Picks the mark at the first cell that has one. If `1,234` or `1.234` is all that there is
    /// to go by, the delimiter may still tell which locale saved the file.
    fn settle(&mut self, cell: &str) -> Result<DecimalMark> {
        let has_point = cell.contains('.');
        let mark = match (only_mark(cell), self.delimiter) {
            (Some(mark), _) => mark,
            _ if classify(cell) != Content::Number => return Ok(Point),
            (_, Some(Delimiter::Byte(b','))) if has_point => Point,
            (_, Some(Delimiter::Byte(b','))) => self.assume(cell, Point),
            (_, Some(Delimiter::Byte(b';'))) if !has_point => self.assume(cell, Comma),
            (_, Some(Delimiter::Byte(b'\t')) | None) if has_point => self.assume(cell, Point),
            (_, delimiter) if has_point && delimiter != Some(Delimiter::Byte(b';')) => Point,
            _ => {
                return Err(ReadError::ambiguous(format!(
                    "{} may have a decimal mark or a thousands separator; give --decimal point \
                     or --decimal comma",
                    quote(cell)
                )));
            }
        };
        Ok(*self.mark.insert(mark))
    }

    fn assume(&mut self, cell: &str, mark: DecimalMark) -> DecimalMark {
        let time = parse(cell, mark, Clock::Minutes).unwrap_or_default();
        let (cell, other) = (quote(cell), mark.other().name());
        self.assumed = Some(format!("{cell} was read as {time}; if not, give --decimal {other}"));
        mark
    }

    pub fn describe(&self, remarks: &mut Remarks) {
        if let Some(mark) = self.mark {
            remarks.detail(format!("decimal mark: {}", mark.name()));
        }
        if self.seen_clock {
            remarks.detail("durations: counted in seconds");
        }
        remarks.notes.extend(self.assumed.clone());
    }
}

/// The one mark under which the cell is a number, if the other fails.
fn only_mark(cell: &str) -> Option<DecimalMark> {
    let reads = |mark| parse(cell, mark, Clock::Minutes) != Err(Malformed);
    match cell.contains(['.', ',']).then(|| (reads(Point), reads(Comma)))? {
        (true, false) => Some(Point),
        (false, true) => Some(Comma),
        _ => None,
    }
}

fn parse(cell: &str, mark: DecimalMark, clock: Clock) -> Result<Decimal, ParseDecimalError> {
    if let Some(magnitude) = cell.strip_prefix(['-', '−']).filter(|m| !m.starts_with(['-', '−']))
    {
        let zero = parse(magnitude, mark, clock)? == Decimal::default();
        return zero.then(Decimal::default).ok_or(ParseDecimalError::Negative);
    }
    if cell.contains(':') { parse_clock(cell, mark, clock) } else { parse_grouped(cell, mark) }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn parse_grouped(cell: &str, mark: DecimalMark) -> Result<Decimal, ParseDecimalError> {
    let other = char::from(mark.other().sign());
    let separators = [other, ' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'];
    if !cell.contains(separators) {
        return if mark == Point { cell.parse() } else { cell.replace(',', ".").parse() };
    }
    let (whole, fraction) = cell.split_once(char::from(mark.sign())).unwrap_or((cell, "0"));
    let separator = whole.chars().find(|c| separators.contains(c)).ok_or(Malformed)?;
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return Err(Malformed) };
    // India puts pairs of digits before the last three.
    let even = |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    let grouped = (even(3) || even(2) && separator == ',') && last.len() == 3;
    if !grouped || first.starts_with('0') || !groups.iter().chain([&fraction]).all(|g| is_digits(g))
    {
        return Err(Malformed);
    }
    format!("{}.{fraction}", groups.concat()).parse()
}

/// Reads `1:05:30.5`, `5:30`, and with days as pandas, Python and Slurm write them.
fn parse_clock(cell: &str, mark: DecimalMark, clock: Clock) -> Result<Decimal, ParseDecimalError> {
    let split_days = |infix| cell.split_once(infix);
    let days = [" days, ", " day, ", " days ", " day ", "-"].into_iter().find_map(split_days);
    let (days, rest) = days.unwrap_or(("0", cell));
    let (whole, fraction) = rest.split_once(char::from(mark.sign())).unzip();
    let rest = whole.unwrap_or(rest);
    let fields = match rest.splitn(4, ':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] => [hours, minutes, seconds],
        [hours, minutes] if clock == Clock::Hours && fraction.is_none() => [hours, minutes, "0"],
        [minutes, seconds] => ["0", minutes, seconds],
        _ => return Err(Malformed),
    };
    let fraction = fraction.unwrap_or("0");
    let below_sixty = |field: &str| field.len() == 2 && field < "60";
    if !fields.iter().chain([&days, &fraction]).all(|field| is_digits(field))
        || !rest.split(':').skip(1).all(below_sixty)
    {
        return Err(Malformed);
    }
    let mut seconds = 0;
    for (field, unit) in [days].into_iter().chain(fields).zip([86_400, 3600, 60, 1]) {
        seconds += u128::from(integer(field).ok_or(TooLarge)?) * unit;
    }
    format!("{seconds}.{fraction}").parse()
}
