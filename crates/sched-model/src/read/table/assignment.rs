//! A schedule as a table of names, as other tools and `sched solve -o result.csv` write it.

use super::columns::take;
use super::header::Start;
use super::row::Row;
use super::rows::Rows;
use super::vocabulary::Heading;
use super::{Purpose, Table, required_name};
use crate::read::error::{ReadError, Result};
use crate::read::{Remarks, Settings};
use crate::{Decimal, limits};

const INCOMPLETE: &str = "expected a job and its machine, as in `job,machine`";

pub(in crate::read) fn read(
    rows: &mut Rows,
    place: &mut dyn FnMut(&str, &str, bool),
) -> Result<()> {
    let header = rows.sample().iter().position(|row| Purpose::Assignment.is_header(row));
    let start =
        Start { titles: header.unwrap_or(0), header: header.map(|at| rows.sample()[at].clone()) };
    let (mut table, mut columns) =
        Table::open(rows, start, &Settings::new(), &mut Remarks::default())?;
    let share = take(&mut columns, |column| column.heading.eq_ignore_ascii_case("share"));
    let mut find = |kinds: &[Heading]| {
        let headed =
            kinds.iter().find_map(|&kind| take(&mut columns, |column| column.kind == Some(kind)));
        headed.or_else(|| take(&mut columns, |_| true))
    };
    let (Some(job), Some(machine)) =
        (find(&[Heading::Job, Heading::Label]), find(&[Heading::Machine]))
    else {
        return Err(table.at_header(ReadError::invalid(INCOMPLETE)));
    };
    // Other tools may leave out any column but these two.
    table.width = 0;
    let (mut row, whole) = (Row::default(), Decimal::from(1));
    let mut halves = 0;
    while table.next(&mut row)? {
        if row.len() <= job.index.max(machine.index) {
            return Err(ReadError::invalid(INCOMPLETE).on_line(row.line));
        }
        let share = share.as_ref().map_or(Ok(Some(whole)), |share| table.time(&row, share))?;
        if share != Some(whole) && share != Some(whole.half()) {
            return Err(ReadError::invalid("a share is 1 or 0.5").on_line(row.line));
        }
        halves += if share == Some(whole) { 2 } else { 1 };
        if halves > 2 * limits::JOBS {
            return Err(ReadError::past_limit("jobs", limits::JOBS).on_line(row.line));
        }
        let job = required_name(&row, &job, "job")?;
        place(job, required_name(&row, &machine, "machine")?, share != Some(whole));
    }
    Ok(())
}
