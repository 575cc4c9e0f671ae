//! Quality against time, as SVG.

use std::fmt::Write;

use anyhow::{Context, Result};
use itertools::Itertools;

use super::row::Row;
use super::summary::mean;

const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
const LEFT: f64 = 80.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 64.0;
const BOTTOM: f64 = 370.0;
const EXCESS_TICKS: [f64; 13] =
    [-100.0, -10.0, -1.0, -0.1, 0.0, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0, 1e3, 1e4];

struct Point<'a> {
    solver: &'a str,
    limit: f64,
    excess: f64,
    /// Whether every instance got a schedule; the others are left out of the mean.
    complete: bool,
}

/// Linear within a twentieth of a percent, logarithmic beyond: excesses span five powers of ten
/// and can be negative.
fn squash(excess: f64) -> f64 {
    (excess / 0.05).asinh()
}

fn points(rows: &[Row]) -> Vec<Point<'_>> {
    let point = |first| {
        let own = || rows.iter().filter(|row| row.contestant() == Row::contestant(first));
        Some(Point {
            solver: &first.solver,
            limit: first.limit?,
            excess: mean(own().filter_map(Row::excess_percent))?,
            complete: own().all(|row| row.value.is_some()),
        })
    };
    let points = rows.iter().unique_by(|row| row.contestant()).filter_map(point);
    points.sorted_by(|a, b| a.limit.total_cmp(&b.limit)).collect()
}

pub fn quality_against_time(rows: &[Row]) -> Result<String> {
    let points = points(rows);
    let range = |of: fn(&Point) -> f64| points.iter().map(of).minmax().into_option();
    let (first, last) = range(|point| point.limit.ln()).context("there is nothing to plot")?;
    let (low, high) = range(|point| squash(point.excess)).context("there is nothing to plot")?;
    let (first, last) = (first - 0.3, last + 0.3);
    let (low, high) = (low.min(0.0) - 0.4, high.max(squash(0.1)) + 0.4);
    let x = |limit: f64| LEFT + (RIGHT - LEFT) * (limit.ln() - first) / (last - first);
    let y = |excess: f64| BOTTOM - (BOTTOM - TOP) * (squash(excess) - low) / (high - low);

    let instances = rows.iter().map(Row::case).unique().count();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 440" width="720" height="440" font-family="sans-serif" font-size="13" fill="#222">
<rect width="720" height="440" fill="#fff"/>
<text x="24" y="28" font-size="17" font-weight="bold">Mean excess over the best known value</text>
<text x="24" y="47" fill="#666">{instances} instances; lower is better</text>
<text x="345" y="410" text-anchor="middle">time limit</text>
"##
    );
    for tick in EXCESS_TICKS.into_iter().filter(|&tick| (low..high).contains(&squash(tick))) {
        let (y, stroke) = (y(tick), if tick == 0.0 { "#777" } else { "#e4e4e4" });
        writeln!(svg, r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{stroke}"/>"#)?;
        writeln!(svg, r#"<text x="72" y="{:.1}" text-anchor="end">{tick}%</text>"#, y + 4.0)?;
    }
    for limit in points.iter().map(|point| point.limit).dedup() {
        let x = x(limit);
        writeln!(svg, r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#e4e4e4"/>"##)?;
        writeln!(svg, r#"<text x="{x:.1}" y="388" text-anchor="middle">{limit} s</text>"#)?;
    }
    let solvers = rows.iter().map(|row| &*row.solver).unique();
    for (rank, (solver, colour)) in solvers.zip(COLOURS.iter().cycle()).enumerate() {
        let own = || points.iter().filter(|point| point.solver == solver);
        let path = own().map(|it| format!("{:.1},{:.1}", x(it.limit), y(it.excess))).join(" ");
        writeln!(svg, r#"<g stroke="{colour}" stroke-width="2" fill="{colour}">"#)?;
        writeln!(svg, r#"<polyline points="{path}" fill="none"/>"#)?;
        for point in own() {
            let (x, y) = (x(point.limit), y(point.excess));
            let fill = if point.complete { colour } else { "#fff" };
            writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{fill}"/>"#)?;
        }
        let (y, name) = (TOP + 14.0 + 22.0 * rank as f64, solver.replace(['<', '&'], " "));
        writeln!(
            svg,
            r#"<text x="628" y="{y}" stroke="none" font-weight="bold">{name}</text></g>"#
        )?;
    }
    if points.iter().any(|point| !point.complete) {
        let note = "Hollow: some instances got no schedule, and are left out of the mean.";
        writeln!(svg, r##"<text x="24" y="430" font-size="11" fill="#666">{note}</text>"##)?;
    }
    Ok(svg + "</svg>\n")
}
