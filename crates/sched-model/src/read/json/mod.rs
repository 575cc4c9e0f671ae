//! The instance format, and the lists of times that pytest-split writes.

mod node;

use super::error::{ReadError, Result, quote};
use super::index::NameIndex;
use super::text::Text;
use super::{Draft, Format};
use crate::format::INSTANCE_TAG;
use crate::{Decimal, InstanceBuilder, Machine, limits};
use node::{LineCounter, Member, Node};

/// Whether a text starts like JSON. A table may start with `[` too, as in `[draft] plan,3`.
pub(super) fn detect(head: &str, extension: &str) -> bool {
    let mut marks = head.chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{' | '[' | '/' | '`'), _) if ["json", "test_durations"].contains(&extension) => true,
        (Some('{'), Some('"' | '}')) | (Some('['), Some('[' | '{' | ']' | '"')) => true,
        (Some('['), Some('0'..='9')) => !["csv", "tsv"].contains(&extension),
        _ => false,
    }
}

pub(super) fn read(text: &mut Text, format: Option<Format>) -> Result<Draft> {
    let root = Node::root(text.whole(limits::JSON_BYTES)?)?;
    if root.is_array() && format != Some(Format::Json) {
        return list(root.items("a list")?.into_iter().map(pair));
    }
    let members = root.members("an instance as an object")?;
    let is_structure = |(key, value): &Member| {
        ["format", "machines", "jobs"].contains(&&key[..]) && !value.is_number()
    };
    match format {
        Some(Format::Json) => instance(root, members),
        None if members.iter().any(is_structure) => instance(root, members),
        _ => list(members.into_iter().map(Ok)),
    }
}

/// An entry of a list in an array: `["name", 1.5]`, or just the time.
fn pair(item: Node) -> Result<Member> {
    const WHAT: &str = "a time, or a name and a time as [\"name\", 1.5]";
    if item.is_number() {
        return Ok(("".into(), item));
    }
    match item.items(WHAT)?[..] {
        [name, time] => Ok((name.string("a job's name")?, time)),
        _ => Err(item.fault(format!("expected {WHAT}"))),
    }
}

fn list<'a>(entries: impl Iterator<Item = Result<Member<'a>>>) -> Result<Draft> {
    let (mut draft, mut lines) = (Draft::new(Format::List), LineCounter::new());
    for entry in entries {
        let (name, time) = entry?;
        draft.builder.uniform_job(&name, time.time()?).map_err(|error| time.locate(error))?;
        draft.job_lines.push(lines.line_of(time));
    }
    Ok(draft)
}

fn instance(root: Node, members: Vec<Member>) -> Result<Draft> {
    // The version comes first, since a later one may have other keys.
    if let Some((_, tag)) = members.iter().find(|(key, _)| key == "format") {
        check_tag(*tag)?;
    }
    let [_, machines, jobs, _] =
        Node::pick(members, "an instance", ["format", "machines", "jobs", "$schema"])?;
    let jobs = jobs.ok_or_else(|| root.fault("the instance has no \"jobs\""))?;
    let mut draft = Draft::new(Format::Json);
    match machines {
        Some(count) if count.is_number() => {
            draft.builder.machines(count.count()?).map_err(|error| count.locate(error))?;
        }
        Some(machines) => {
            let mut lines = LineCounter::new();
            for machine in machines.items("an array of machines")? {
                add_machine(&mut draft.builder, machine)?;
                draft.machine_lines.push(lines.line_of(machine));
            }
        }
        None => {}
    }
    let index = NameIndex::of_machines(&draft.builder);
    let mut lines = LineCounter::new();
    for job in jobs.items("an array of jobs")? {
        add_job(&mut draft.builder, job, &index)?;
        draft.job_lines.push(lines.line_of(job));
    }
    Ok(draft)
}

fn check_tag(node: Node) -> Result<()> {
    let tag = node.string("the name of the format")?;
    let (found, known) = (quote(&tag), quote(INSTANCE_TAG));
    match tag.split_once('/') {
        _ if tag == INSTANCE_TAG => Ok(()),
        Some(("sched-instance", _)) => Err(node.locate(ReadError::unsupported(format!(
            "the format is {found}, but this version of sched reads only {known}; update sched"
        )))),
        Some(("sched-result", _)) => Err(node.fault("this file is a result, not an instance")),
        _ => Err(node.fault(format!("the format is {found}, but an instance has {known}"))),
    }
}

fn add_machine(builder: &mut InstanceBuilder, node: Node) -> Result<()> {
    let [name, load, least, most] = if node.is_object() {
        node.fields("a machine", ["name", "initial_load", "min_jobs", "max_jobs"])?
    } else {
        [Some(node), None, None, None]
    };
    let name = name.map(|name| name.string("a machine's name")).transpose()?;
    let load = load.map(Node::time).transpose()?;
    let (least, most) = (least.map(Node::count).transpose()?, most.map(Node::count).transpose()?);
    let mut add = || {
        let machine = builder.machine(name.as_deref().unwrap_or_default())?;
        builder.initial_load(machine, load.unwrap_or_default())?;
        builder.tighten(machine, least, most)
    };
    add().map_err(|error| node.locate(error))
}

fn add_job(builder: &mut InstanceBuilder, node: Node, machines: &NameIndex) -> Result<()> {
    let [name, time, times, on] = node.fields("a job", ["name", "time", "times", "on"])?;
    let name = name.map(|name| name.string("a job's name")).transpose()?.unwrap_or_default();
    let added = match (time, times, on) {
        (Some(time), None, None) => builder.uniform_job(&name, time.time()?),
        (Some(time), None, Some(on)) => {
            let time = time.time()?;
            let allowed =
                |node: Node| Ok((find(machines, &node.string("a machine's name")?, node)?, time));
            let row = on.items("an array of machines' names")?.into_iter().map(allowed);
            builder.job(&name, row.collect::<Result<Vec<_>>>()?)
        }
        (None, Some(times), None) => builder.job(&name, row(times, machines)?),
        _ => return Err(node.fault("a job has either \"times\", or \"time\" and perhaps \"on\"")),
    };
    added.map(drop).map_err(|error| node.locate(error))
}

/// The allowed pairs in `"times"`, where `null` forbids one.
fn row(times: Node, machines: &NameIndex) -> Result<Vec<(Machine, Decimal)>> {
    let mut row = Vec::new();
    for (name, time) in times.members("an object of times by machine")? {
        let machine = find(machines, &name, time)?;
        if !time.is_null() {
            row.push((machine, time.time()?));
        }
    }
    Ok(row)
}

fn find(machines: &NameIndex, name: &str, place: Node) -> Result<Machine> {
    let unknown = || place.fault(format!("{} is not among the \"machines\"", quote(name)));
    machines.find(name).map(Machine::new).ok_or_else(unknown)
}
