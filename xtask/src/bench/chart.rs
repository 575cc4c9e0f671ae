//! How many instances each solver settles within each time limit, as SVG.
//!
//! Counts, not means: one instance on which a solver is far off would decide a mean.

use std::fmt::{self, Write};

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::row::{Row, SCHED};

// Lengths are in pixels. The width and the colours are those of `sched solve --plot`.
const WIDTH: usize = 960;
const MARGIN: usize = 24;
/// Where the solvers' names end, and where their limits do.
const NAMES_END: usize = 100;
const LIMITS_END: usize = 148;
const PANEL_WIDTH: usize = 350;
const PANEL_GAP: usize = 46;
/// Above the first bar are the heading and the panels' titles.
const TOP: usize = 104;
const ROW_HEIGHT: usize = 30;
const BAR_HEIGHT: usize = 22;
/// From the top of a bar to the baseline of its labels.
const BASELINE: usize = 16;

const INK: &str = "#1f2933";
const MUTED: &str = "#616e7c";
const TRACK: &str = "#eef1f4";
const OURS: &str = "#2b6cb0";
const THEIRS: &str = "#9aa5b1";

/// A title, and the test that a run has to pass to be counted.
type Panel = (&'static str, fn(&Row) -> bool);

const PANELS: [Panel; 2] = [
    ("Reached or beat the best known value", Row::reaches_best),
    ("Proved optimal", |row| row.proved),
];

pub fn draw(rows: &[Row]) -> Result<String> {
    ensure!(!rows.is_empty(), "there is nothing to plot");
    let contestants = contestants(rows);
    let instances = rows.iter().map(Row::case).unique().count();
    let height = TOP + contestants.len() * ROW_HEIGHT + MARGIN - (ROW_HEIGHT - BAR_HEIGHT);
    let title = format!("{instances} instances, by solver and time limit");
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="{MARGIN}" y="38" font-size="20" font-weight="bold">{title}</text>
<text x="{MARGIN}" y="60" fill="{MUTED}">Each bar counts instances; longer is better</text>
"##
    );
    for (panel, (title, _)) in PANELS.iter().enumerate() {
        text(&mut svg, panel_left(panel), TOP - 12, r#"font-weight="bold""#, title)?;
    }
    for (rank, runs) in contestants.iter().enumerate() {
        bars(&mut svg, runs, TOP + rank * ROW_HEIGHT, instances)?;
    }
    Ok(svg + "</svg>\n")
}

/// The runs of each solver at each limit: first `sched`, and shorter limits before longer ones.
fn contestants(rows: &[Row]) -> Vec<Vec<&Row>> {
    let solvers = std::iter::once(SCHED).chain(rows.iter().map(|row| &*row.solver)).unique();
    let by_limit = |solver| {
        let runs = rows.iter().filter(|row| row.solver == solver);
        let limit = |row: &Row| row.limit.unwrap_or(f64::INFINITY);
        let runs = runs.sorted_by(|a, b| limit(a).total_cmp(&limit(b))).collect_vec();
        runs.chunk_by(|a, b| a.limit == b.limit).map(<[_]>::to_vec).collect_vec()
    };
    solvers.flat_map(by_limit).collect()
}

fn panel_left(panel: usize) -> usize {
    LIMITS_END + 12 + panel * (PANEL_WIDTH + PANEL_GAP)
}

fn bars(svg: &mut String, runs: &[&Row], top: usize, instances: usize) -> fmt::Result {
    let (Row { solver, limit, .. }, baseline) = (runs[0], top + BASELINE);
    let (fill, weight) = if solver == SCHED { (OURS, "bold") } else { (THEIRS, "normal") };
    text(
        svg,
        NAMES_END,
        baseline,
        &format!(r#"text-anchor="end" font-weight="{weight}""#),
        solver,
    )?;
    let limit = limit.map(|limit| format!("{limit} s")).unwrap_or_default();
    text(svg, LIMITS_END, baseline, &format!(r#"text-anchor="end" fill="{MUTED}""#), &limit)?;
    for (panel, (_, passes)) in PANELS.iter().enumerate() {
        let (left, count) = (panel_left(panel), runs.iter().filter(|row| passes(row)).count());
        // The track is shorter for a solver that did not run on every instance.
        let [track, bar] = [runs.len(), count].map(|count| PANEL_WIDTH * count / instances);
        for (width, fill) in [(track, TRACK), (bar, fill)] {
            let size = format!(r#"width="{width}" height="{BAR_HEIGHT}""#);
            writeln!(svg, r#"<rect x="{left}" y="{top}" {size} fill="{fill}"/>"#)?;
        }
        let look = format!(r#"font-weight="{weight}""#);
        text(svg, left + bar + 6, baseline, &look, &count.to_string())?;
    }
    Ok(())
}

fn text(svg: &mut String, x: usize, y: usize, look: &str, content: &str) -> fmt::Result {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    writeln!(svg, r#"<text x="{x}" y="{y}" {look}>{content}</text>"#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_count_the_runs_of_each_solver_and_limit() {
        let row = |file: &str, solver: &str, limit, value: u64, proved| Row {
            file: file.into(),
            solver: solver.into(),
            limit: Some(limit),
            best: Some(5.into()),
            value: Some(value.into()),
            proved,
            ..Row::default()
        };
        let rows = [
            row("a", "CBC", 1.0, 900, false),
            row("a", SCHED, 1.0, 4, true),
            row("a", SCHED, 0.1, 6, false),
            row("b", SCHED, 1.0, 5, false),
            row("b", SCHED, 0.1, 5, false),
        ];
        let svg = draw(&rows).unwrap();
        let labels = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
        let labels = labels.skip(4).map(|(_, label)| label).join(" ");
        assert_eq!(labels, "sched 0.1 s 1 0 sched 1 s 2 1 CBC 1 s 0 0");
    }
}
