//! Tables with a row for each edge of a graph: a job that goes to one of its two ends.

use super::columns::{Column, note_skipped, refuse_quantities, take};
use super::escape::unescape;
use super::plain::PlainRows;
use super::row::Row;
use super::totals::{TotalRows, Verdict};
use super::vocabulary::{Heading, words};
use super::{Table, required_name};
use crate::read::error::{ReadError, Result};
use crate::read::index::NameIndex;
use crate::read::twins;
use crate::read::{Draft, Format, Remarks, Settings};
use crate::{Decimal, InstanceBuilder, Job, Machine};

struct Layout {
    names: Option<Column>,
    ends: [Column; 2],
    /// One for both ends, or one for each.
    times: Vec<Column>,
}

pub(super) fn read(
    table: &mut Table,
    columns: Vec<Column>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Draft> {
    let layout = Layout::find(columns, table.header_line.is_some(), settings, remarks);
    let layout = layout.map_err(|error| table.at_header(error))?;
    table.learn_numbers(&layout.times);
    let (mut draft, mut machines) = (Draft::new(Format::Edges), NameIndex::default());
    let (mut row, mut totals) = (Row::default(), TotalRows::new(settings, 2));
    let names = [layout.names.as_ref(), Some(&layout.ends[0]), Some(&layout.ends[1])];
    let mut plain = PlainRows::new(&table.open, names, &layout.times);
    while table.next(&mut row)? {
        let first = table.time(&row, &layout.times[0])?;
        let times =
            [first, layout.times.get(1).map_or(Ok(first), |second| table.time(&row, second))?];
        let name = layout.names.as_ref().map_or("", |names| row.get(names.index));
        let cells = match layout.ends.each_ref().map(|end| row.get(end.index)) {
            ["", ""] => [name, ""],
            ends => ends,
        };
        if totals.judge_pair(row.line, cells, &times, || table.rows.at_end())? == Verdict::Data {
            let [from, to] = layout.ends.each_ref().map(|end| required_name(&row, end, "machine"));
            add_edge(&mut draft.builder, &mut machines, unescape(name), [from?, to?], times)
                .map_err(|error| error.on_line(row.line))?;
            draft.job_lines.push(row.line);
        }
        table.take_plain(&mut plain, |row| {
            let [name, ends @ ..] = row.names;
            let times = [0, row.times.len() - 1].map(|end| row.times[end].map(Decimal::from));
            let is_data = totals.keep_pair_if_clear(ends, &times);
            if is_data {
                add_edge(&mut draft.builder, &mut machines, name, ends, times)?;
                draft.job_lines.push(row.line);
            }
            Ok(is_data)
        })?;
    }
    totals.describe(remarks);
    if let Some(twins) = twins::first_twins(machines.names()) {
        let is_joined =
            |job| twins.iter().all(|&twin| draft.builder.allows(job, Machine::new(twin)));
        let surely_two = (0..draft.builder.job_count()).map(Job::new).any(is_joined);
        let twins = ("machines", twins.map(|twin| machines.names().get(twin)));
        twins::report(twins, surely_two, (Format::Edges, settings), remarks)?;
    }
    Ok(draft)
}

fn add_edge(
    builder: &mut InstanceBuilder,
    machines: &mut NameIndex,
    name: &str,
    ends: [&str; 2],
    mut times: [Option<Decimal>; 2],
) -> Result<()> {
    let [from, to] = ends.map(|end| machines.intern(end, |_| builder.machine(end)));
    let ends = [from?, to?].map(Machine::new);
    if let [Some(first), Some(second)] = times
        && ends[0] == ends[1]
    {
        if first != second {
            let cause = format!("a loop has one machine, but the times {first} and {second}");
            return Err(ReadError::invalid(cause));
        }
        times[1] = None;
    }
    builder.job(name, ends.into_iter().zip(times).filter_map(|(end, time)| Some((end, time?))))?;
    Ok(())
}

/// What headings such as `target_time` say about the order of the times, if anything.
fn second_end_comes_first(times: &[Column]) -> Option<bool> {
    words(&times[0].heading).iter().find_map(|word| match Heading::of(word)? {
        Heading::Source => Some(false),
        Heading::Target => Some(true),
        _ => None,
    })
}

impl Layout {
    fn find(
        mut columns: Vec<Column>,
        has_header: bool,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let is_label = |column: &Column| matches!(column.kind, Some(Heading::Job | Heading::Label));
        let is_index = |column: &Column| has_header && column.heading.is_empty();
        let mut names = match settings.names {
            Some(present) => take(&mut columns, |_| present),
            None if columns.len() > 3 => {
                take(&mut columns, is_label).or_else(|| take(&mut columns, is_index))
            }
            None => None,
        };
        let mut spare: Vec<_> = columns.extract_if(.., |column| is_index(column)).collect();
        let mut ends = [Heading::Source, Heading::Target]
            .map(|kind| take(&mut columns, |column| column.kind == Some(kind)));
        let by_position = ends.iter().all(Option::is_none);
        let named = columns.len() == 5 || columns.len() == 4 && columns[2].is_words();
        if by_position && named && names.is_none() && settings.names.is_none() {
            names = Some(columns.remove(0));
        }
        for end in &mut ends {
            *end = end.take().or_else(|| take(&mut columns, |_| true));
        }
        let is_aside = |column: &mut Column| {
            column.is_words()
                || matches!(
                    column.kind,
                    Some(Heading::Remark | Heading::Attribute | Heading::Quantity)
                )
        };
        if columns.len() > 1 {
            spare.extend(columns.extract_if(.., is_aside));
        }
        let ([Some(from), Some(to)], 1 | 2) = (ends, columns.len()) else {
            return Err(ReadError::invalid(
                "a table of edges has two columns of machines and one or two of times; skip \
                 others with --ignore-column",
            ));
        };
        refuse_quantities(&spare)?;
        note_skipped(&spare, "no machines or times", remarks);
        if second_end_comes_first(&columns).unwrap_or(from.index > to.index) {
            columns.reverse();
        }
        let last = columns.last().expect("there is a column of times");
        let (first_end, second_end) = (from.title(), to.title());
        let reading =
            format!("{} on {first_end}, {} on {second_end}", columns[0].title(), last.title());
        remarks.detail(format!("times: {reading}"));
        Ok(Self { names, ends: [from, to], times: columns })
    }
}
