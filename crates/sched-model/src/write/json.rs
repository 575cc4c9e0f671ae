//! JSON with a line for each job and machine, so that a diff shows what changed.

use std::io::{Result, Write};

use super::uniform_time;
use crate::format::INSTANCE_TAG;
use crate::{Instance, Job, Machine};

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Writes the entries with one text before the first, and another between them.
fn separated<T, W: Write>(
    entries: impl Iterator<Item = T>,
    [first, between]: [&str; 2],
    out: &mut W,
    mut write: impl FnMut(T, &mut W) -> Result<()>,
) -> Result<()> {
    for (position, entry) in entries.enumerate() {
        out.write_all(if position == 0 { first } else { between }.as_bytes())?;
        write(entry, out)?;
    }
    Ok(())
}

const LINES: [&str; 2] = ["\n    ", ",\n    "];
const INLINE: [&str; 2] = ["", ", "];

pub(super) fn instance(instance: &Instance, out: &mut impl Write) -> Result<()> {
    let names: Vec<_> = instance.machines().map(|m| string(&instance.machine_name(m))).collect();
    write!(out, "{{\n  \"format\": \"{INSTANCE_TAG}\",\n  \"machines\": [")?;
    separated(instance.machines(), LINES, out, |m, out| {
        machine(instance, m, &names[m.index()], out)
    })?;
    write!(out, "\n  ],\n  \"jobs\": [")?;
    separated(instance.jobs(), LINES, out, |j, out| job(instance, j, &names, out))?;
    writeln!(out, "\n  ]\n}}")
}

fn machine(instance: &Instance, machine: Machine, name: &str, out: &mut impl Write) -> Result<()> {
    let (load, least) = (instance.initial_load(machine), instance.min_jobs(machine));
    let fields = [
        (load > 0).then(|| format!(", \"initial_load\": {}", instance.decimal(load))),
        (least > 0).then(|| format!(", \"min_jobs\": {least}")),
        instance.max_jobs(machine).map(|most| format!(", \"max_jobs\": {most}")),
    ];
    match &fields.into_iter().flatten().collect::<String>()[..] {
        "" => write!(out, "{name}"),
        fields => write!(out, "{{\"name\": {name}{fields}}}"),
    }
}

fn job(instance: &Instance, job: Job, names: &[String], out: &mut impl Write) -> Result<()> {
    write!(out, "{{\"name\": {}, ", string(&instance.job_name(job)))?;
    if let Some(time) = instance.uniform_time(job) {
        return write!(out, "\"time\": {}}}", instance.decimal(time));
    }
    let times = instance.times(job);
    let first = times.clone().next().map(|(_, time)| time);
    if let Some(time) = first.filter(|&first| times.clone().all(|(_, time)| time == first)) {
        write!(out, "\"time\": {}, \"on\": [", instance.decimal(time))?;
        separated(times, INLINE, out, |(m, _), out| out.write_all(names[m.index()].as_bytes()))?;
        return write!(out, "]}}");
    }
    write!(out, "\"times\": {{")?;
    separated(times, INLINE, out, |(machine, time), out| {
        write!(out, "{}: {}", names[machine.index()], instance.decimal(time))
    })?;
    write!(out, "}}}}")
}

/// A list as pytest-split reads it.
pub(super) fn durations(instance: &Instance, out: &mut impl Write) -> Result<()> {
    write!(out, "{{")?;
    separated(instance.jobs(), LINES, out, |job, out| {
        write!(out, "{}: {}", string(&instance.job_name(job)), uniform_time(instance, job))
    })?;
    writeln!(out, "\n}}")
}
