//! The instance, or a node of a tree, as kinds of jobs and of machines, each with its number.

use hashbrown::HashMap;
use itertools::Itertools;
use sched_check::Node;
use sched_model::{Job, Machine, limits};

use super::PATTERNS;
use crate::problem::{Problem, gcd};
use crate::twins::{has_few_classes, machine_classes};

/// A machine's kind, with the number 1, and then kinds of jobs with their numbers.
pub(super) type Pattern = Vec<(u32, u32)>;

/// What the machines of one kind may take.
pub(super) struct Shelf {
    /// The kinds of jobs with their sizes in grains, shortest first.
    pub sizes: Vec<(u32, usize)>,
    /// What divides all its sizes.
    pub grain: u64,
    /// The level without those jobs.
    level: i64,
    /// The limit on their number, if it matters.
    pub most: Option<usize>,
}

pub(crate) struct Kinds<'a> {
    pub problem: &'a Problem<'a>,
    /// The members of each kind. The kinds of machines come first.
    pub members: Vec<Vec<usize>>,
    pub(super) shelves: Vec<Shelf>,
    /// The last kinds, in which unequal jobs count at the best size of any.
    pub merged: usize,
}

/// Equal jobs, with their size on each kind of machine.
type Lot = (Vec<Option<i64>>, Vec<usize>);

/// The jobs in lots, in the order of their first members; `None` if there are more than `most`.
fn lots(rows: impl Iterator<Item = (usize, Vec<Option<i64>>)>, most: usize) -> Option<Vec<Lot>> {
    let (mut lots, mut numbers) = (Vec::<Lot>::new(), HashMap::new());
    for (job, row) in rows {
        let number = *numbers.entry(row.clone()).or_insert(lots.len());
        if number == lots.len() {
            (number < most).then_some(())?;
            lots.push((row, Vec::new()));
        }
        lots[number].1.push(job);
    }
    Some(lots)
}

/// Under limits on counts, the longest jobs compete for the shortest as company, and the rest hardly
/// matter. So those are merged into a few lots, which come last. Gives their number too.
fn merged(mut lots: Vec<Lot>) -> (Vec<Lot>, usize) {
    lots.sort_by_key(|lot| lot.0.iter().flatten().min().copied());
    let mut middle = lots.split_off(PATTERNS.kept_ends.min(lots.len()));
    lots.extend(middle.drain(middle.len().saturating_sub(PATTERNS.kept_ends)..));
    let kept = lots.len();
    for part in middle.chunks(middle.len().div_ceil(PATTERNS.merged_kinds).max(1)) {
        let least = |kind: usize| part.iter().filter_map(|lot| lot.0[kind]).min();
        let jobs = part.iter().flat_map(|lot| lot.1.iter().copied());
        lots.push(((0..part[0].0.len()).map(least).collect(), jobs.collect()));
    }
    let merged = lots.len() - kept;
    (lots, merged)
}

impl<'a> Kinds<'a> {
    /// For the targets from `bound` to `value`. `None` if the instance does not suit the pattern LP.
    pub fn new(problem: &'a Problem, (bound, value): (i64, i64)) -> Option<Self> {
        let (instance, counts) = (problem.instance, &problem.side_rows.counts);
        let is_small = instance.pair_count() <= PATTERNS.max_pairs
            && problem.jobs() <= PATTERNS.max_jobs_each * problem.machines();
        (is_small && !problem.side_rows.are_hard).then_some(())?;
        let most = PATTERNS.max_machine_kinds.min(problem.machines() - 1);
        let classes =
            has_few_classes(problem, most).then(|| machine_classes(problem, |i| counts[i]));
        let classes = classes.filter(|classes| classes.len() <= most)?;
        let row = |job: Job| {
            let times = classes.iter().map(|class| instance.time(job, Machine::new(class[0])));
            (job.index(), times.map(|time| Some(problem.size(time?))).collect())
        };
        let is_counted = counts.iter().any(|range| range.1 < problem.jobs());
        let most = if is_counted { usize::MAX } else { PATTERNS.max_kinds };
        let lots = lots(instance.jobs().map(row), most)?;
        let of = |lots| {
            let limits = |machine: usize| (problem.initial_levels[machine], counts[machine].1);
            let kinds = Self::of(problem, classes.clone(), lots, limits, value);
            (kinds.is_small(bound) && kinds.is_small(value) && kinds.has_few_counts())
                .then_some(kinds)
        };
        let spare = is_counted.then(|| lots.clone());
        of(lots).or_else(|| {
            spare.map(merged).and_then(|(lots, merged)| Some(Self { merged, ..of(lots)? }))
        })
    }

    /// The free jobs of a node for this target, and the machines that may take some.
    pub fn at(problem: &'a Problem, node: &Node, target: i64) -> Self {
        let (bins, order) = (node.bins(), node.by_likeness());
        let classes = order.chunk_by(|&a, &b| bins[a] == bins[b]).map(<[_]>::to_vec);
        let classes = classes.filter(|class| !bins[class[0]].items().is_empty()).collect_vec();
        let mut rows = vec![vec![None; classes.len()]; problem.jobs()];
        for (kind, class) in classes.iter().enumerate() {
            bins[class[0]].items().iter().for_each(|it| rows[it.job.index()][kind] = Some(it.size));
        }
        let free = rows.into_iter().enumerate().filter(|it| it.1.iter().any(Option::is_some));
        let lots = lots(free, usize::MAX).expect("there is no limit");
        let limits =
            |machine: usize| (target - bins[machine].room(), *bins[machine].counts().end());
        Self::of(problem, classes, lots, limits, target)
    }

    /// `limits` gives a machine's level and its most jobs.
    fn of(
        problem: &'a Problem,
        mut members: Vec<Vec<usize>>,
        lots: Vec<Lot>,
        limits: impl Fn(usize) -> (i64, usize),
        highest_target: i64,
    ) -> Self {
        let shelf = |(index, class): (usize, &Vec<usize>)| {
            let open = lots.iter().zip(members.len() as u32..);
            let open = open
                .filter_map(|(lot, kind)| Some((kind, lot.0[index]?.unsigned_abs(), lot.1.len())));
            let open = open.sorted_by_key(|it| it.1).collect_vec();
            let grain = open.iter().fold(0, |grain, it| gcd(it.1, grain)).max(1);
            let (level, most) = limits(class[0]);
            let mut shortest = open.iter().flat_map(|it| std::iter::repeat_n(it.1, it.2));
            let held = shortest.by_ref().take(most).fold(0, u64::saturating_add);
            let room = (highest_target - level).unsigned_abs();
            let fits = |next| !problem.jobs_raise() || held.saturating_add(next) <= room;
            // A node may have a limit that the instance has not, but then it follows from the rooms.
            let is_limited = problem.side_rows.counts[class[0]].1 < problem.jobs();
            let binds = is_limited && shortest.next().is_some_and(fits);
            let in_grains = |it: &(u32, u64, usize)| {
                (it.0, usize::try_from(it.1 / grain).unwrap_or(usize::MAX))
            };
            Shelf {
                sizes: open.iter().map(in_grains).collect(),
                grain,
                level,
                most: binds.then_some(most),
            }
        };
        let shelves = members.iter().enumerate().map(shelf).collect();
        members.extend(lots.into_iter().map(|lot| lot.1));
        Self { problem, members, shelves, merged: 0 }
    }

    /// Whether the LP and its tables are within their limits.
    pub fn is_small(&self, target: i64) -> bool {
        self.members.len() <= PATTERNS.max_kinds && self.cells(target) <= PATTERNS.max_cells
    }

    /// Whether the LP is small, or most jobs have twins.
    pub fn are_few(&self) -> bool {
        self.members.len() <= PATTERNS.few_kinds.max(self.problem.jobs() / 2)
    }

    /// Whether a step has enough cases for one for each number of jobs that a machine may have.
    fn has_few_counts(&self) -> bool {
        let counts = &self.problem.side_rows.counts;
        let spare = counts.iter().map(|it| it.1).sum::<usize>().saturating_sub(self.problem.jobs());
        let cases = |(shelf, machines): (&Shelf, &Vec<usize>)| {
            let (least, most) = counts[machines[0]];
            machines.len() * shelf.most.map_or(1, |_| most.saturating_sub(least).min(spare) + 1)
        };
        self.shelves.iter().zip(&self.members).map(cases).sum::<usize>()
            <= limits::CASES_PER_MACHINE * counts.len()
    }

    /// The highest target that leaves every machine as many grains as this one.
    pub fn last_like(&self, target: i64) -> i64 {
        let spare =
            |it: &Shelf| it.grain as i64 - 1 - (target - it.level).rem_euclid(it.grain as i64);
        target + self.shelves.iter().map(spare).min().unwrap_or(0)
    }

    pub fn machine_kinds(&self) -> usize {
        self.shelves.len()
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.members.iter().map(|members| members.len() as u32).collect()
    }

    /// The grains that the sizes on such a machine may add up to, or under max-min must.
    pub fn room(&self, kind: usize, target: i64) -> usize {
        let Shelf { grain, level, .. } = self.shelves[kind];
        let room = (target - level).div_euclid(grain as i64);
        let room = if self.problem.jobs_raise() { room.max(0) } else { (-room).max(0) };
        usize::try_from(room).unwrap_or(usize::MAX)
    }

    /// About the cells of all tables for one set of prices.
    pub fn cells(&self, target: i64) -> usize {
        let of_kind = |(kind, shelf): (usize, &Shelf)| {
            let room = self.room(kind, target);
            let widths = shelf.sizes.iter().map(|it| room.saturating_sub(it.1));
            widths.fold(room, usize::saturating_add).saturating_mul(shelf.most.unwrap_or(1).max(1))
        };
        self.shelves.iter().enumerate().map(of_kind).fold(0, usize::saturating_add)
    }

    /// Places only the patterns that have no merged kind.
    pub fn exact_part(&self, patterns: &[Pattern]) -> Vec<Option<Machine>> {
        let exact = (self.members.len() - self.merged) as u32;
        self.placed(patterns.iter().filter(|pattern| pattern.iter().all(|it| it.0 < exact)))
    }

    fn placed<'p>(&self, patterns: impl Iterator<Item = &'p Pattern>) -> Vec<Option<Machine>> {
        let mut placed = vec![None; self.problem.jobs()];
        let mut left: Vec<_> = self.members.iter().map(|members| members.iter()).collect();
        for pattern in patterns {
            let machine = *left[pattern[0].0 as usize].next().expect("a machine is left");
            for &(kind, jobs) in &pattern[1..] {
                let jobs = left[kind as usize].by_ref().take(jobs as usize);
                jobs.for_each(|&job| placed[job] = Some(Machine::new(machine)));
            }
        }
        placed
    }

    /// Gives each pattern a machine of its own. Under max-min some jobs may be left, which go where
    /// the fewest are. That need not keep the limits on counts.
    pub fn assignment<'p>(&self, patterns: impl Iterator<Item = &'p Pattern>) -> Vec<Machine> {
        let (instance, limits) = (self.problem.instance, &self.problem.side_rows.counts);
        let (placed, mut counts) = (self.placed(patterns), vec![0; limits.len()]);
        placed.iter().flatten().for_each(|machine| counts[machine.index()] += 1);
        let mut emptiest = |job: Job| {
            let machines = instance.times(job).map(|it| it.0.index());
            let emptiest = machines.min_by_key(|&it| (counts[it] >= limits[it].1, counts[it]));
            let machine = emptiest.expect("every job has a machine");
            counts[machine] += 1;
            Machine::new(machine)
        };
        instance.jobs().zip(placed).map(|(job, at)| at.unwrap_or_else(|| emptiest(job))).collect()
    }
}
