//! Tables with times in a grid: a row for each job, a row for each machine, or a list.

use super::Table;
use super::columns::Column;
use super::escape::unescape;
use super::matrix::Matrix;
use super::row::Row;
use super::totals::{TotalRows, Verdict};
use super::vocabulary::Summary;
use crate::instance::PairList;
use crate::read::error::{ReadError, Result, quote};
use crate::read::{Draft, Format, Remarks, Settings};
use crate::{Decimal, Job, Machine};

pub(super) fn read(
    table: &mut Table,
    columns: Vec<Column>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Draft> {
    let matrix = Matrix::find(table, columns, settings, remarks)?;
    let wants_list = match settings.format {
        Some(format) => format == Format::List,
        None => settings.has_machines(),
    };
    let across = table.rows.sample().len() == 1 && (matrix.names.is_none() || settings.transpose);
    let is_list = matrix.times.len() == 1 && settings.format != Some(Format::Wide);
    if let Some(names) = &matrix.names {
        remarks.detail(format!("names: {}", names.title()));
    }
    let mut grid = Grid { table, matrix, settings, remarks };
    if wants_list && across && !is_list {
        grid.list_across()
    } else if is_list && !settings.transpose {
        grid.list()
    } else {
        grid.check_wide()?;
        if settings.transpose { grid.machines_in_rows() } else { grid.jobs_in_rows() }
    }
}

struct Grid<'g, 'a, 'b> {
    table: &'g mut Table<'a, 'b>,
    matrix: Matrix,
    settings: &'g Settings,
    remarks: &'g mut Remarks,
}

impl Grid<'_, '_, '_> {
    /// Gives each row that is no total to `take`, with its line, name and times.
    fn each_row(
        &mut self,
        mut take: impl FnMut(u64, &str, &[Option<Decimal>]) -> Result<()>,
    ) -> Result<()> {
        let mut totals = TotalRows::new(self.settings, self.matrix.times.len());
        let (mut row, mut times, mut nameless) = (Row::default(), Vec::new(), None);
        while self.table.next(&mut row)? {
            let cell = self.matrix.names.as_ref().map(|names| row.get(names.index));
            times.clear();
            for column in &self.matrix.times {
                times.push(match self.table.time(&row, column) {
                    Err(_) if self.is_uncomputed_total(cell, &row, column) => None,
                    time => time?,
                });
            }
            if totals.judge(row.line, cell, &times, || self.table.rows.at_end())? == Verdict::Data {
                nameless = nameless.or(cell.filter(|cell| cell.is_empty()).map(|_| row.line));
                take(row.line, unescape(cell.unwrap_or_default()), &times)
                    .map_err(|error| error.on_line(row.line))?;
            }
        }
        totals.describe(self.remarks);
        if let Some(line) = nameless {
            self.remarks.note(format!("line {line} has no name, so it is called by its position"));
        }
        Ok(())
    }

    /// Whether the cell is the formula of a total, saved without its value.
    fn is_uncomputed_total(&self, name: Option<&str>, row: &Row, column: &Column) -> bool {
        row.get(column.index).starts_with('=')
            && self.settings.totals != Some(false)
            && name.and_then(Summary::of).is_some_and(|summary| summary.likely)
    }

    fn list(&mut self) -> Result<Draft> {
        let time = self.matrix.times[0].clone();
        if !self.settings.has_machines()
            && time.kind.is_none()
            && !time.heading.is_empty()
            && !time.is_text()
        {
            return Err(ReadError::ambiguous(format!(
                "a list of jobs needs --machines N or --machine-table FILE; if {} is the only \
                 machine, give --format wide",
                quote(time.name())
            )));
        }
        self.remarks.detail(format!("times: {}", time.title()));
        let mut draft = Draft::new(Format::List);
        self.each_row(|line, name, times| {
            let missing = || ReadError::invalid("the job has no time").at(line, time.index + 1);
            draft.builder.uniform_job(name, times[0].ok_or_else(missing)?)?;
            draft.job_lines.push(line);
            Ok(())
        })?;
        Ok(draft)
    }

    /// A list in one row.
    fn list_across(&mut self) -> Result<Draft> {
        let (columns, mut draft) = (self.matrix.times.clone(), Draft::new(Format::List));
        self.each_row(|line, _, times| {
            for (column, time) in columns.iter().zip(times) {
                let missing =
                    || ReadError::invalid("the job has no time").at(line, column.index + 1);
                draft.builder.uniform_job(column.name(), time.ok_or_else(missing)?)?;
            }
            Ok(())
        })?;
        self.remarks.note(format!("the one row was read as a list of {} jobs", columns.len()));
        Ok(draft)
    }

    /// Refuses settings that speak of a list, and a column that has times but no heading.
    fn check_wide(&mut self) -> Result<()> {
        let (count, bare) = (self.matrix.times.len(), self.table.header_line.is_none());
        let given = self.settings.format;
        if given == Some(Format::List)
            || given.is_none() && bare && self.settings.machines.is_some()
        {
            return Err(ReadError::ambiguous(format!(
                "a list of jobs has one time in each row, but this table has {count}; give \
                 --names yes if the first is an id, --decimal comma if a comma joins them, or \
                 --format wide if each column is a machine"
            )));
        }
        if let Some(column) =
            self.matrix.times.iter().find(|column| !bare && column.heading.is_empty())
        {
            return Err(self.table.at_header(ReadError::ambiguous(format!(
                "{} has times but no heading; name it, or give {}",
                column.title(),
                column.ignore_flag()
            ))));
        }
        Ok(())
    }

    fn note_if_unnamed(&mut self, rows: usize) {
        if self.table.header_line.is_some() && self.matrix.names.is_some() {
            return;
        }
        let columns = self.matrix.times.len();
        self.remarks.note(if self.settings.transpose {
            format!("read as {rows} machines in rows and {columns} jobs in columns")
        } else {
            format!(
                "read as {rows} jobs in rows and {columns} machines in columns; if the rows are \
                 machines, give --transpose"
            )
        });
    }

    fn jobs_in_rows(&mut self) -> Result<Draft> {
        let mut draft = Draft::new(Format::Wide);
        for column in &self.matrix.times {
            draft.builder.machine(column.name()).map_err(|e| self.table.at_header(e.into()))?;
            draft.machine_lines.extend(self.table.header_line);
        }
        self.each_row(|line, name, times| {
            let allowed = times.iter().enumerate();
            draft
                .builder
                .job(name, allowed.filter_map(|(i, &time)| Some((Machine::new(i), time?))))?;
            draft.job_lines.push(line);
            Ok(())
        })?;
        self.note_if_unnamed(draft.builder.job_count());
        Ok(draft)
    }

    fn machines_in_rows(&mut self) -> Result<Draft> {
        let (mut draft, mut pairs) = (Draft::new(Format::Wide), PairList::default());
        self.each_row(|line, name, times| {
            let machine = draft.builder.machine(name)?;
            draft.machine_lines.push(line);
            for (job, time) in times.iter().enumerate().filter(|(_, time)| time.is_some()) {
                pairs.push(Job::new(job), machine, *time)?;
            }
            Ok(())
        })?;
        for column in &self.matrix.times {
            pairs.add_job(column.name()).map_err(|error| self.table.at_header(error.into()))?;
            draft.job_lines.extend(self.table.header_line);
        }
        pairs.move_into(&mut draft.builder).expect("each pair has one cell");
        self.note_if_unnamed(draft.builder.machine_count());
        Ok(draft)
    }
}
