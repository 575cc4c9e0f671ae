//! A schedule as SVG: a bar for each machine, job by job, with the bound drawn in.
//!
//! Good schedules have nearly equal loads, so a second panel magnifies their differences. The size
//! of the file is bounded, however many jobs and machines there are.

mod axis;
mod blocks;

use std::io::{self, Write};

use axis::Axis;
use blocks::{Block, Content};
use console::measure_text_width;
use itertools::Itertools;
use sched_model::report::{Report, Status};
use sched_model::{Machine, Objective};

use crate::summary::worst_first;
use crate::words::{Words, capitalised, grouped, percent, printable, shortened};

const WIDTH: f64 = 960.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 104.0;
const BOTTOM: f64 = 64.0;
const PANEL_WIDTH: f64 = 170.0;
/// A generous width for one letter of a label, since the viewer picks the font.
const LETTER: f64 = 7.2;
const NAME_LETTERS: usize = 24;
/// With more machines than this, bars are thin, ranked by load and not named.
const NAMED_ROWS: usize = 60;
/// With more machines than this, the bars are an even sample of the ranking.
const THIN_ROWS: usize = 150;
/// The second panel is drawn if the loads differ by less than this share of the largest.
const CLOSE_LOADS: f64 = 0.1;

const INK: &str = "#1f2933";
const MUTED: &str = "#616e7c";
const GRID: &str = "#e4e7eb";
const BOUND: &str = "#c81e4b";
const INITIAL: &str = "#b8c0c9";
/// For jobs, and for groups of short jobs; each alternates between two shades.
const BLUES: [[&str; 2]; 2] = [["#2b6cb0", "#3b7fc4"], ["#9cc3e8", "#b9d6f0"]];
const ORANGES: [[&str; 2]; 2] = [["#c2570c", "#d66a1a"], ["#f6b980", "#f9cfa5"]];

struct Plot<'a> {
    report: &'a Report<'a>,
    words: &'static Words,
    rows: Vec<Machine>,
    named: bool,
    row_height: f64,
    loads: Axis,
    /// The difference of each load from the bound, or from the value if there is no bound.
    differences: Option<Axis>,
}

/// Draws a report that has a schedule.
pub fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let plot = Plot::new(report);
    let height = plot.bottom() + BOTTOM;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">"#
    )?;
    plot.heading(out, height)?;
    plot.grid(out, &plot.loads, 80.0)?;
    if let Some(axis) = &plot.differences {
        plot.grid(out, axis, 50.0)?;
    }
    let mut grouped = false;
    for (row, &machine) in plot.rows.iter().enumerate() {
        grouped |= plot.row(out, machine, TOP + row as f64 * plot.row_height)?;
    }
    plot.marks(out)?;
    plot.legend(out, grouped)?;
    writeln!(out, "</svg>")
}

fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn text(out: &mut impl Write, x: f64, y: f64, attributes: &str, content: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, xml(content))
}

fn pixels(label: &str) -> f64 {
    measure_text_width(label) as f64 * LETTER
}

impl<'a> Plot<'a> {
    fn new(report: &'a Report<'a>) -> Self {
        let instance = report.instance();
        let count = instance.machine_count();
        let named = count <= NAMED_ROWS;
        let rows = if named {
            instance.machines().collect_vec()
        } else {
            let (ranking, shown) = (worst_first(report), count.min(THIN_ROWS));
            (0..shown).map(|row| ranking[row * (count - 1) / (shown - 1)]).collect()
        };
        let row_height = match named {
            true => (480 / count).clamp(16, 40),
            false => (480 / rows.len()).max(3),
        };
        let widest = |label: &dyn Fn(Machine) -> String| {
            rows.iter().map(|&machine| pixels(&label(machine))).fold(0.0, f64::max)
        };
        let names = widest(&|on| shortened(&instance.machine_name(on), NAME_LETTERS));
        let left = MARGIN + 10.0 + if named { names } else { pixels("highest") };
        let mut width = WIDTH - MARGIN - left - widest(&|on| report.load(on).to_string()) - 12.0;

        let mark = report.bound().or(report.value()).unwrap_or_default().to_f64();
        let loads = rows.iter().map(|&machine| report.load(machine).to_f64());
        let (low, high) = loads.fold((mark, mark), |(low, high), it| (low.min(it), high.max(it)));
        let differences = (low < high && high - low < CLOSE_LOADS * high).then(|| {
            width -= PANEL_WIDTH + 32.0;
            let pad = (high - low) * 0.06;
            let left = WIDTH - MARGIN - PANEL_WIDTH;
            Axis { low: low - mark - pad, high: high - mark + pad, left, width: PANEL_WIDTH }
        });
        let loads = Axis { low: 0.0, high: if high > 0.0 { high } else { 1.0 }, left, width };
        let words = Words::of(report.solution().objective);
        Self { report, words, rows, named, row_height: row_height as f64, loads, differences }
    }

    fn bottom(&self) -> f64 {
        TOP + self.rows.len() as f64 * self.row_height
    }

    fn heading(&self, out: &mut impl Write, height: f64) -> io::Result<()> {
        let (report, words, instance) = (self.report, self.words, self.report.instance());
        let mut title =
            format!("{} {}", capitalised(words.value), report.value().unwrap_or_default());
        match report.gap_percent() {
            _ if report.status() == Status::Optimal => title += ", proved optimal",
            Some(gap) => title += &format!(", with a gap of {} to the bound", percent(gap)),
            None => {}
        }
        let machines = words.machine_count(instance.machine_count());
        let mut size = format!("{}, {machines}", words.job_count(instance.job_count()));
        if !self.named {
            size += &format!(", ranked by {}", words.load);
        }
        if self.rows.len() < instance.machine_count() {
            size += &format!("; the bars are {} of them, evenly spaced", self.rows.len());
        }
        writeln!(out, "<title>{}</title>", xml(&title))?;
        writeln!(out, r##"<rect width="{WIDTH}" height="{height}" fill="#fff"/>"##)?;
        text(out, MARGIN, 38.0, r#"font-size="20" font-weight="bold""#, &title)?;
        text(out, MARGIN, 60.0, &format!(r#"font-size="13" fill="{MUTED}""#), &size)
    }

    fn grid(&self, out: &mut impl Write, axis: &Axis, spacing: f64) -> io::Result<()> {
        let (bottom, look) = (self.bottom(), format!(r#"text-anchor="middle" fill="{MUTED}""#));
        let widest = axis.ticks(spacing).iter().map(|tick| pixels(&tick.1)).fold(0.0, f64::max);
        for (tick, label) in axis.ticks(spacing.max(widest + 8.0)) {
            let x = axis.x(tick);
            writeln!(out, r#"<path d="M{x:.1} {TOP}V{}" stroke="{GRID}"/>"#, bottom + 4.0)?;
            text(out, x, bottom + 18.0, &look, &label)?;
        }
        Ok(())
    }

    /// Tells whether it grouped any jobs.
    fn row(&self, out: &mut impl Write, machine: Machine, top: f64) -> io::Result<bool> {
        let (report, load) = (self.report, self.report.load(machine));
        let shades = if Some(load) == report.value() { ORANGES } else { BLUES };
        let height = if self.named { (self.row_height * 0.78).round() } else { self.row_height };
        let (y, baseline) =
            (top + (self.row_height - height) / 2.0, top + self.row_height / 2.0 + 4.0);
        let least = self.loads.length_of(if self.named { 4.0 } else { 8.0 });
        let blocks = blocks::of(report, machine, least);
        let mut start = 0.0;
        for (index, block) in blocks.iter().enumerate() {
            let (x, end) = (self.loads.x(start), self.loads.x(start + block.length));
            start += block.length;
            let (fill, ink) = match block.content {
                Content::InitialLoad => (INITIAL, INK),
                Content::Job { .. } => (shades[0][index % 2], "#fff"),
                Content::Several { .. } => (shades[1][index % 2], INK),
            };
            let width = end - x - if end - x > 3.0 { 1.0 } else { 0.0 };
            write!(
                out,
                r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" fill="{fill}""#
            )?;
            if !self.named {
                writeln!(out, "/>")?;
                continue;
            }
            let (label, tooltip) = self.describe(block, machine, (width - 4.0) / LETTER * 1.1);
            writeln!(out, "><title>{}</title></rect>", xml(&tooltip))?;
            if let Some(label) = label {
                let look = format!(r#"text-anchor="middle" font-size="11" fill="{ink}""#);
                text(out, x + width / 2.0, baseline, &look, &label)?;
            }
        }
        if let Some(name) = self.row_name(machine) {
            text(out, self.loads.left - 10.0, baseline, r#"text-anchor="end""#, &name)?;
            text(
                out,
                self.loads.right() + 10.0,
                baseline,
                &format!(r#"fill="{MUTED}""#),
                &load.to_string(),
            )?;
        }
        if let Some(axis) = &self.differences {
            let mark = report.bound().or(report.value()).unwrap_or_default();
            let (zero, x) = (axis.x(0.0), axis.x(load.to_f64() - mark.to_f64()));
            let (middle, colour) = (y + height / 2.0, shades[0][0]);
            let radius = if self.named { 4.0 } else { 1.5 };
            writeln!(
                out,
                r#"<path d="M{zero:.1} {middle}H{x:.1}" stroke="{}" stroke-width="2"/>"#,
                shades[1][0]
            )?;
            writeln!(out, r#"<circle cx="{x:.1}" cy="{middle}" r="{radius}" fill="{colour}"/>"#)?;
        }
        Ok(blocks.iter().any(|block| matches!(block.content, Content::Several { .. })))
    }

    /// Of ranked bars, the first, middle and last are labelled.
    fn row_name(&self, machine: Machine) -> Option<String> {
        if self.named {
            return Some(shortened(&self.report.instance().machine_name(machine), NAME_LETTERS));
        }
        let mut labels = ["highest", "median", "lowest"];
        if self.report.solution().objective == Objective::MaxMin {
            labels.reverse();
        }
        let rows = [0, self.rows.len() / 2, self.rows.len() - 1];
        rows.iter().position(|&row| self.rows[row] == machine).map(|at| labels[at].to_owned())
    }

    /// A label of at most `letters`, if a useful one fits, and a tooltip.
    fn describe(&self, block: &Block, machine: Machine, letters: f64) -> (Option<String>, String) {
        const SHORTEST_STUB: usize = 8;
        let (instance, letters) = (self.report.instance(), letters as usize);
        let fits = |label: &String| measure_text_width(label) <= letters;
        match block.content {
            Content::InitialLoad => {
                let load = instance.decimal(instance.initial_load(machine));
                (
                    Some("initial".to_owned()).filter(fits),
                    format!("initial {}: {load}", self.words.load),
                )
            }
            Content::Job { job, half } => {
                let name = format!("{}{}", if half { "½ " } else { "" }, instance.job_name(job));
                let time = instance.decimal(instance.time(job, machine).unwrap_or_default());
                let label = Some(shortened(&name, letters.max(SHORTEST_STUB))).filter(fits);
                (
                    label,
                    format!("{}: {}", shortened(&name, 200), if half { time.half() } else { time }),
                )
            }
            Content::Several { count, shortest, longest } => {
                let jobs = self.words.job_count(count);
                let whole = match shortest == longest {
                    true => format!("{jobs} of {longest}"),
                    false => format!("{jobs} of {shortest} to {longest}"),
                };
                let labels = [whole.clone(), jobs, format!("×{}", grouped(count as u64))];
                (labels.into_iter().find(fits), whole)
            }
        }
    }

    /// The bound's line in both panels.
    fn marks(&self, out: &mut impl Write) -> io::Result<()> {
        let (top, bottom) = (TOP - 8.0, self.bottom() + 4.0);
        let line = format!(r#"stroke="{BOUND}" stroke-width="1.5" stroke-dasharray="5 3""#);
        let bound = self.report.bound();
        if let Some(bound) = bound {
            let (x, label) = (self.loads.x(bound.to_f64()), format!("bound {bound}"));
            let anchor = if x - pixels(&label) < MARGIN { "start" } else { "end" };
            writeln!(out, r#"<path d="M{x:.1} {top}V{bottom}" {line}/>"#)?;
            let look = format!(r#"text-anchor="{anchor}" font-weight="bold" fill="{BOUND}""#);
            text(out, x, top - 6.0, &look, &label)?;
        }
        if let Some(axis) = &self.differences {
            writeln!(out, r#"<path d="M{:.1} {top}V{bottom}" {line}/>"#, axis.x(0.0))?;
            let mark = if bound.is_some() { "bound" } else { self.words.value };
            let look = format!(r#"text-anchor="middle" fill="{MUTED}""#);
            let label = format!("{} minus {mark}", self.words.load);
            text(out, axis.left + axis.width / 2.0, top - 6.0, &look, &label)?;
        }
        Ok(())
    }

    fn legend(&self, out: &mut impl Write, grouped: bool) -> io::Result<()> {
        let (words, y) = (self.words, self.bottom() + 46.0);
        let entries = [
            Some((BLUES[0][0], format!("one {}", words.job))),
            grouped.then(|| (BLUES[1][0], format!("small {}, grouped by size", words.jobs))),
            Some((ORANGES[0][0], format!("{} with the {}", words.machine, words.value))),
            (self.report.instance().has_initial_loads())
                .then(|| (INITIAL, format!("initial {}", words.load))),
        ];
        let mut x = MARGIN;
        for (fill, label) in entries.into_iter().flatten() {
            writeln!(
                out,
                r#"<rect x="{x:.1}" y="{}" width="12" height="12" fill="{fill}"/>"#,
                y - 10.0
            )?;
            text(out, x + 18.0, y, &format!(r#"fill="{MUTED}""#), &label)?;
            x += 36.0 + pixels(&label) * 0.95;
        }
        Ok(())
    }
}
