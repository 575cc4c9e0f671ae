//! Tells totals from data, by their names and by doing the sums.

use super::vocabulary::{Statistic, Summary, are_siblings};
use crate::Decimal;
use crate::instance::Time;
use crate::read::error::{ReadError, Result, quote};
use crate::read::{Remarks, Settings};

/// With fewer figures before it, a last one equals their sum by chance too often.
const FEWEST_TERMS: usize = 3;
const SETTLE: &str = "give --totals yes to skip it, or --totals no to keep it";

/// Running figures of some times. Floats do, since they only decide what to ask the user.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    sum: f64,
    least: f64,
    most: f64,
    count: usize,
}

impl Tally {
    pub const EMPTY: Self = Self { sum: 0.0, least: f64::INFINITY, most: 0.0, count: 0 };

    #[inline]
    pub fn add(&mut self, time: impl Time) {
        let time = time.approximate();
        self.sum += time;
        self.least = if time < self.least { time } else { self.least };
        self.most = if time > self.most { time } else { self.most };
        self.count += 1;
    }

    /// Whether the time is this statistic, as far as its own decimal places tell.
    pub fn gives(&self, statistic: Statistic, time: Decimal) -> bool {
        let figure = match statistic {
            Statistic::Sum => self.sum,
            Statistic::Mean => self.sum / self.count as f64,
            Statistic::Least => self.least,
            Statistic::Most => self.most,
            Statistic::Other => return false,
        };
        (figure - time.to_f64()).abs() <= 0.5 / 10f64.powi(time.places() as i32) + 1e-9 * figure
            && self.count > 0
    }

    /// Whether the time is the sum, with no allowance for rounding.
    #[inline]
    pub fn sums_to(&self, time: impl Time) -> bool {
        (self.sum - time.approximate()).abs() <= 1e-12 * self.sum
    }
}

/// Whether to skip a row or column whose name is that of a total.
pub(super) fn is_total(
    what: &str,
    summary: Summary,
    figures_agree: bool,
    choice: Option<bool>,
) -> Result<bool> {
    match choice {
        Some(false) => Ok(false),
        _ if figures_agree => Ok(true),
        None if summary.likely => Err(ReadError::ambiguous(format!(
            "{what} is named like a total, but its figures do not bear that out; {SETTLE}"
        ))),
        _ => Ok(summary.likely),
    }
}

/// The doubt about a last row or column that is the sum of the others, and is not named so.
pub(super) fn unnamed_total(what: &str) -> ReadError {
    ReadError::ambiguous(format!("{what} is the sum of the others, so it may be a total; {SETTLE}"))
}

/// What [`TotalRows::judge`] makes of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Data,
    Total,
}

/// Watches the rows of a table go by.
pub(super) struct TotalRows {
    choice: Option<bool>,
    columns: Vec<Tally>,
    /// Each column's sum at the last total, so that subtotals are known too.
    carried: Vec<f64>,
    rows: usize,
    previous_name: String,
    skipped: Option<(String, usize)>,
    /// The line of a last row that may be a total, and is kept.
    kept: Option<u64>,
}

impl TotalRows {
    pub fn new(settings: &Settings, columns: usize) -> Self {
        Self {
            choice: settings.totals,
            columns: vec![Tally::EMPTY; columns],
            carried: vec![0.0; columns],
            rows: 0,
            previous_name: String::new(),
            skipped: None,
            kept: None,
        }
    }

    /// Judges a row. `name` is `None` in a table without names. `is_last` is asked only in doubt.
    #[inline]
    pub fn judge(
        &mut self,
        line: u64,
        name: Option<&str>,
        times: &[Option<Decimal>],
        is_last: impl FnOnce() -> Result<bool>,
    ) -> Result<Verdict> {
        if self.choice == Some(false) {
            return Ok(Verdict::Data);
        }
        let total = match name.and_then(Summary::of) {
            Some(summary) => self.is_named_total(name.unwrap_or_default(), summary, times),
            None if self.is_sum(times) && is_last()? => self.is_unnamed_total(line, name, times),
            None => Ok(false),
        };
        if total.map_err(|error| error.on_line(line))? {
            return Ok(self.skip(line, name.unwrap_or_default()));
        }
        self.remember(name.unwrap_or_default());
        Ok(self.keep(times))
    }

    /// Keeps a row, unless it needs to be [judged](Self::judge).
    #[inline]
    pub fn keep_if_clear(&mut self, name: &str, times: &[Option<impl Time>]) -> bool {
        if self.choice == Some(false) {
            return true;
        }
        let is_clear = Summary::of(name).is_none() && !self.is_sum(times);
        if is_clear {
            self.remember(name);
            self.keep(times);
        }
        is_clear
    }

    /// Keeps a row with two plain names, unless it needs to be [judged](Self::judge_pair).
    #[inline]
    pub fn keep_pair_if_clear(&mut self, names: [&str; 2], times: &[Option<impl Time>]) -> bool {
        let is_clear = !names_a_sum(names[0]) && !names_a_sum(names[1]);
        if is_clear {
            self.keep(times);
        }
        is_clear
    }

    #[inline]
    fn remember(&mut self, name: &str) {
        self.previous_name.clear();
        self.previous_name.push_str(name);
    }

    /// Judges a row with two names. A total leaves one out, or says so in both.
    #[inline]
    pub fn judge_pair(
        &mut self,
        line: u64,
        names: [&str; 2],
        times: &[Option<Decimal>],
        is_last: impl FnOnce() -> Result<bool>,
    ) -> Result<Verdict> {
        match names {
            [name, "" | "-"] | ["", name] => self.judge(line, Some(name), times, is_last),
            [name, _] if names_a_sum(name) => self.judge(line, Some(name), times, is_last),
            [_, name] if names_a_sum(name) => {
                let summary = Summary::of(name).expect("it was just found");
                let total =
                    is_total(&format!("the machine {}", quote(name)), summary, false, self.choice);
                Ok(if total.map_err(|e| e.on_line(line))? {
                    self.skip(line, name)
                } else {
                    self.keep(times)
                })
            }
            _ => Ok(self.keep(times)),
        }
    }

    fn skip(&mut self, line: u64, name: &str) -> Verdict {
        let first = || (format!("{} on line {line}", quote(name)), 0);
        self.skipped.get_or_insert_with(first).1 += 1;
        self.carried = self.columns.iter().map(|tally| tally.sum).collect();
        Verdict::Total
    }

    #[inline]
    fn keep(&mut self, times: &[Option<impl Time>]) -> Verdict {
        for (tally, time) in self.columns.iter_mut().zip(times) {
            time.iter().for_each(|&time| tally.add(time));
        }
        self.rows += 1;
        Verdict::Data
    }

    fn is_named_total(
        &self,
        name: &str,
        summary: Summary,
        times: &[Option<Decimal>],
    ) -> Result<bool> {
        let agree = |subtotal: bool| {
            (self.columns.iter().zip(&self.carried).zip(times)).all(|((tally, carried), time)| {
                let sum = if subtotal { tally.sum - carried } else { tally.sum };
                time.is_none_or(|time| {
                    Tally { sum, ..*tally }.gives(summary.statistic, time)
                        || tally.count == 0 && time == Decimal::default()
                })
            })
        };
        // A lone `max` often equals the largest time by chance; below a total it does not.
        let telling = summary.likely
            || self.skipped.is_some()
            || self.rows >= FEWEST_TERMS
                && (times.len() > 1 || summary.statistic == Statistic::Sum);
        let agree = telling && (agree(false) || agree(true));
        is_total(&format!("the row {}", quote(name)), summary, agree, self.choice)
    }

    #[inline]
    fn is_sum<T: Time>(&self, times: &[Option<T>]) -> bool {
        let sums = |(tally, time): (&Tally, &Option<T>)| {
            time.map_or(tally.sum == 0.0, |time| tally.sums_to(time))
        };
        self.rows >= 2
            && self.columns.iter().zip(times).all(sums)
            && self.columns.iter().any(|tally| tally.sum > 0.0)
    }

    fn is_unnamed_total(
        &mut self,
        line: u64,
        name: Option<&str>,
        times: &[Option<Decimal>],
    ) -> Result<bool> {
        let like_the_rest = |name: &str| {
            are_siblings(name, &self.previous_name) || name.len() <= 2 && !name.is_empty()
        };
        if name.is_some_and(like_the_rest) && self.choice.is_none() {
            return Ok(false);
        }
        let evidence = self.rows >= FEWEST_TERMS;
        match (self.choice, name) {
            (Some(choice), _) => return Ok(choice),
            (_, Some("")) => {}
            _ if evidence && times.len() > 1 => {}
            (_, Some(_)) if self.rows >= 2 * FEWEST_TERMS => {}
            _ => {
                self.kept = Some(line);
                return Ok(false);
            }
        }
        Err(unnamed_total("the last row"))
    }

    pub fn describe(&self, remarks: &mut Remarks) {
        match &self.skipped {
            Some((first, 1)) => remarks.note(format!("skipped the row of totals {first}")),
            Some((first, count)) => {
                remarks.note(format!("skipped {count} rows of totals, the first being {first}"));
            }
            None => {}
        }
        if let Some(line) = self.kept {
            remarks.note(format!(
                "line {line} is the sum of those before it and was kept; if it is a total, give \
                 --totals yes"
            ));
        }
    }
}

#[inline]
fn names_a_sum(name: &str) -> bool {
    Summary::of(name) == Some(Summary { statistic: Statistic::Sum, likely: true })
}
