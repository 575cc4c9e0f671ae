//! The instance format, and the lists of times that pytest-split writes.

mod guard;
mod node;

use super::error::{ReadError, Result, quote};
use super::index::NameIndex;
use super::text::Text;
use super::{Draft, Format};
use crate::format::INSTANCE_TAG;
use crate::{Decimal, InstanceBuilder, Machine, limits};
use guard::Guard;
use node::{Fields, LineCounter, Member, Node, locate};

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

/// Refuses a whole JSON text that is past a limit.
pub(crate) fn check_limits(text: &[u8]) -> Result<()> {
    Guard::default().check(text).map_err(|(offset, error)| locate(text, offset, error))
}

pub(super) fn read(text: &mut Text, format: Option<Format>) -> Result<Draft> {
    if text.size().is_some_and(|size| size > limits::JSON_BYTES as u64) {
        return Err(guard::too_large());
    }
    let mut guard = Guard::default();
    let check = |text: &[u8]| guard.check(text).map_err(|(at, error)| locate(text, at, error));
    let root = Node::root(text.whole(check)?)?;
    let mut list = List { draft: Draft::new(Format::List), lines: LineCounter::new() };
    if root.is_array() && format != Some(Format::Json) {
        root.each_item("a list", |item| list.add(pair(item)?))?;
        return Ok(list.draft);
    }
    const WHAT: &str = "an instance as an object";
    let mut fields = Ok(Fields::new("an instance", ["format", "machines", "jobs", "$schema"]));
    let (mut tag, mut has_structure) = (None, false);
    root.each_member(WHAT, |(key, value)| {
        has_structure |= ["format", "machines", "jobs"].contains(&&key[..]) && !value.is_number();
        tag = tag.or((key == "format").then_some(value));
        if let Ok(Err(fault)) = fields.as_mut().map(|fields| fields.set((key, value))) {
            fields = Err(fault);
        }
        Ok(())
    })?;
    if !format.map_or(has_structure, |format| format == Format::Json) {
        root.each_member(WHAT, |member| list.add(member))?;
        return Ok(list.draft);
    }
    // The version comes first, since a later one may have other keys.
    tag.map_or(Ok(()), check_tag)?;
    let [_, machines, jobs, _] = fields?.values();
    instance(machines, jobs.ok_or_else(|| root.fault("the instance has no \"jobs\""))?)
}

/// An entry of a list in an array: `["name", 1.5]`, or just the time.
fn pair(item: Node) -> Result<Member> {
    const WHAT: &str = "a time, or a name and a time as [\"name\", 1.5]";
    if item.is_number() {
        return Ok(("".into(), item));
    }
    let (mut parts, misfit) = ([None; 2], || item.fault(format!("expected {WHAT}")));
    item.each_item(WHAT, |part| {
        *parts.iter_mut().find(|slot| slot.is_none()).ok_or_else(misfit)? = Some(part);
        Ok(())
    })?;
    let [Some(name), Some(time)] = parts else { return Err(misfit()) };
    Ok((name.string("a job's name")?, time))
}

struct List {
    draft: Draft,
    lines: LineCounter,
}

impl List {
    fn add(&mut self, (name, time): Member) -> Result<()> {
        self.draft.builder.uniform_job(&name, time.time()?).map_err(|error| time.locate(error))?;
        self.draft.job_lines.push(self.lines.line_of(time));
        Ok(())
    }
}

fn instance(machines: Option<Node>, jobs: Node) -> Result<Draft> {
    let mut draft = Draft::new(Format::Json);
    match machines {
        Some(count) if count.is_number() => {
            draft.builder.machines(count.count()?).map_err(|error| count.locate(error))?;
        }
        Some(machines) => {
            let mut lines = LineCounter::new();
            machines.each_item("an array of machines", |machine| {
                draft.machine_lines.push(lines.line_of(machine));
                add_machine(&mut draft.builder, machine)
            })?;
        }
        None => {}
    }
    let mut row = Row { machines: NameIndex::of(draft.builder.machine_names()), pairs: Vec::new() };
    let mut lines = LineCounter::new();
    jobs.each_item("an array of jobs", |job| {
        draft.job_lines.push(lines.line_of(job));
        add_job(&mut draft.builder, job, &mut row)
    })?;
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

fn add_job(builder: &mut InstanceBuilder, node: Node, row: &mut Row) -> Result<()> {
    let [name, time, times, on] = node.fields("a job", ["name", "time", "times", "on"])?;
    let name = name.map(|name| name.string("a job's name")).transpose()?.unwrap_or_default();
    let added = match (time, times, on) {
        (Some(time), None, None) => builder.uniform_job(&name, time.time()?),
        (Some(time), None, Some(on)) => {
            let time = Some(time.time()?);
            on.each_item("an array of machines' names", |machine| {
                row.add(&machine.string("a machine's name")?, machine, time)
            })?;
            builder.job(&name, row.pairs.drain(..))
        }
        (None, Some(times), None) => {
            times.each_member("an object of times by machine", |(machine, time)| {
                row.add(&machine, time, (!time.is_null()).then(|| time.time()).transpose()?)
            })?;
            builder.job(&name, row.pairs.drain(..))
        }
        _ => return Err(node.fault("a job has either \"times\", or \"time\" and perhaps \"on\"")),
    };
    added.map(drop).map_err(|error| node.locate(error))
}

/// The allowed pairs of the job that is being read.
struct Row {
    machines: NameIndex,
    pairs: Vec<(Machine, Decimal)>,
}

impl Row {
    fn add(&mut self, name: &str, place: Node, time: Option<Decimal>) -> Result<()> {
        let unknown = || place.fault(format!("{} is not among the \"machines\"", quote(name)));
        let machine = self.machines.find(name).map(Machine::new).ok_or_else(unknown)?;
        // One pair more than there are machines is enough for the builder to name a repeat.
        if self.pairs.len() <= self.machines.names().len() {
            self.pairs.extend(time.map(|time| (machine, time)));
        }
        Ok(())
    }
}
