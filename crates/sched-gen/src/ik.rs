//! Theorem 2: with two machines for each job, the configuration LP can still be off by nearly 2.
//!
//! I_k has two trees whose vertices are machines. Each inner vertex has k jobs that take 1 on it or
//! k on a child. The lowest inner vertices have a single child, a leaf, for all k jobs. One more
//! job takes k on either root. The optimum is 2k − 1 (Lemma 4), yet if the trees are high enough the
//! configuration LP is feasible at k + 1 (Lemmas 5 and 6).

use std::iter::once;

use sched_model::{Fractional, Instance, Job, Machine, Objective};

use crate::error::{at_least, within_limits};
use crate::{GenerateError, Generated, Parameter};

/// The instance I_k at some height, known to be within the limits.
///
/// ```
/// let ik = sched_gen::Ik::new(5)?;
/// assert_eq!(ik.height(), 5);
/// assert!(ik.configurations().is_some());
/// assert!(sched_gen::Ik::with_height(5, 4)?.configurations().is_none());
/// # Ok::<(), sched_gen::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ik {
    k: usize,
    height: usize,
    /// The numbers of inner vertices and of leaves in one tree. The inner ones come first, level
    /// by level.
    inner: usize,
    leaves: usize,
}

/// A set of jobs on a machine, with its weight in a solution of the configuration LP.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The machine.
    pub machine: Machine,
    /// The jobs.
    pub jobs: Vec<Job>,
    /// The weight, over [`Ik::denominator`].
    pub weight: u64,
}

/// The least h with α(h) = (1/k)·(k/(k−1))^h ≥ 1/2, unless the powers overflow first.
fn least_height(k: u64) -> Option<u64> {
    let (mut numerator, mut denominator, mut height) = (2, u128::from(k - 1), 1);
    while numerator < denominator {
        numerator = u128::checked_mul(numerator, k.into())?;
        denominator = denominator.checked_mul((k - 1).into())?;
        height += 1;
    }
    Some(height)
}

impl Ik {
    /// I_k at the least height at which the configuration LP is feasible at k + 1.
    ///
    /// That is one more than the paper's height.
    pub fn new(k: usize) -> Result<Self, GenerateError> {
        Self::sized(k as u64, None)
    }

    /// I_k with this many levels of inner vertices.
    pub fn with_height(k: usize, height: usize) -> Result<Self, GenerateError> {
        Self::sized(k as u64, Some(height as u64))
    }

    pub(crate) fn sized(k: u64, height: Option<u64>) -> Result<Self, GenerateError> {
        at_least(Parameter::K, k, 3)?;
        let height = height.or_else(|| least_height(k)).unwrap_or(u64::MAX);
        at_least(Parameter::Height, height, 1)?;
        let levels = (0..height.min(u64::BITS.into())).map(|depth| k.saturating_pow(depth as u32));
        let (inner, leaves) =
            levels.fold((0, 0), |(sum, _), level| (level.saturating_add(sum), level));
        let jobs = inner.saturating_mul(k).saturating_mul(2).saturating_add(1);
        within_limits(inner.saturating_add(leaves).saturating_mul(2), jobs, 2)?;
        let [k, height, inner, leaves] = [k, height, inner, leaves].map(|count| count as usize);
        Ok(Self { k, height, inner, leaves })
    }

    /// The number of levels of inner vertices.
    pub fn height(self) -> usize {
        self.height
    }

    fn machine(self, tree: usize, vertex: usize) -> Machine {
        Machine::new(tree * (self.inner + self.leaves) + vertex)
    }

    fn child(self, vertex: usize, edge: usize) -> usize {
        let child = vertex * self.k + 1 + edge;
        if child < self.inner { child } else { vertex + self.leaves }
    }

    fn job(self, tree: usize, vertex: usize, edge: usize) -> Job {
        Job::new(1 + (tree * self.inner + vertex) * self.k + edge)
    }

    /// The job that takes k on this inner vertex.
    fn job_above(self, tree: usize, vertex: usize) -> Job {
        vertex.checked_sub(1).map_or(Job::new(0), |edge| self.job(tree, 0, edge))
    }

    /// The names of a tree's vertices: the way down from its root.
    fn names(self, root: &str) -> Vec<String> {
        let mut names = vec![root.to_owned()];
        for edge in 0..self.inner - 1 {
            names.push(format!("{}.{}", names[edge / self.k], edge % self.k + 1));
        }
        for lowest in self.inner - self.leaves..self.inner {
            names.push(format!("{}.leaf", names[lowest]));
        }
        names
    }

    /// The instance, a schedule of makespan 2k − 1, and the projection (2.6) of the configurations.
    pub fn generate(self) -> Result<Generated, GenerateError> {
        let (mut builder, long) = (Instance::builder(), self.k as u64);
        let names = ["a", "b"].map(|root| self.names(root));
        for name in names.iter().flatten() {
            builder.machine(name)?;
        }
        builder.job("big", [0, 1].map(|tree| (self.machine(tree, 0), long)))?;
        let mut homes = vec![self.machine(0, 0)];
        for (tree, names) in names.iter().enumerate() {
            for (vertex, name) in names[..self.inner].iter().enumerate() {
                let upper = self.machine(tree, vertex);
                // A vertex with a long job passes one of its own down, and keeps k − 1.
                let burdened = homes[self.job_above(tree, vertex).index()] == upper;
                for edge in 0..self.k {
                    let lower = self.machine(tree, self.child(vertex, edge));
                    builder.job(&format!("{name}/{}", edge + 1), [(upper, 1), (lower, long)])?;
                    homes.push(if burdened && edge == 0 { lower } else { upper });
                }
            }
        }
        let fractional = self.projection(homes.len());
        Ok(Generated::planted(builder, Objective::Makespan, homes)?.with_fractional(fractional))
    }

    /// The common denominator of the weights of all [`configurations`](Self::configurations).
    pub fn denominator(self) -> u64 {
        2 * (self.k as u64).pow(self.height as u32)
    }

    /// The share of the job above it that a vertex at this depth takes: ½·((k−1)/k)^depth.
    fn share_at(self, depth: usize) -> u64 {
        let k = self.k as u64;
        (0..depth).fold(self.denominator() / 2, |share, _| share / k * (k - 1))
    }

    /// The solution of the configuration LP at k + 1 from Lemmas 5 and 6, if the trees are high
    /// enough for it.
    ///
    /// The lemmas let each root take α(height) ≥ ½ of the big job. Here every share of a long job
    /// is scaled down to make that exactly ½, so that all rows of the LP hold with equality.
    pub fn configurations(self) -> Option<impl Iterator<Item = Configuration>> {
        let idle = self.denominator().checked_sub(self.share_at(self.height) * self.k as u64)?;
        let vertices = [0, 1].into_iter().flat_map(move |tree| {
            let levels = (0..self.height)
                .flat_map(move |depth| std::iter::repeat_n(depth, self.k.pow(depth as u32)));
            levels.enumerate().map(move |(vertex, depth)| (tree, vertex, depth))
        });
        Some(vertices.flat_map(move |(tree, vertex, depth)| self.around(tree, vertex, depth, idle)))
    }

    /// The configurations of an inner vertex, and of its leaf if it has one.
    fn around(self, tree: usize, vertex: usize, depth: usize, idle: u64) -> Vec<Configuration> {
        let on = |vertex, jobs, weight| Configuration {
            machine: self.machine(tree, vertex),
            jobs,
            weight,
        };
        let short = (0..self.k).map(|edge| self.job(tree, vertex, edge));
        let (long, share) = (self.job_above(tree, vertex), self.share_at(depth));
        let with_long = short.clone().map(|job| on(vertex, vec![long, job], share / self.k as u64));
        let all_short = on(vertex, short.clone().collect(), self.denominator() - share);
        let mut configurations: Vec<_> = with_long.chain(once(all_short)).collect();
        if depth + 1 == self.height {
            let leaf = self.child(vertex, 0);
            configurations.extend(short.map(|job| on(leaf, vec![job], self.share_at(self.height))));
            configurations.extend((idle > 0).then(|| on(leaf, Vec::new(), idle)));
        }
        configurations
    }

    fn projection(self, jobs: usize) -> Option<Fractional> {
        let configurations = self.configurations()?;
        let mut ends = vec![[(Machine::new(0), 0); 2]; jobs];
        for Configuration { machine, jobs, weight } in configurations {
            for job in jobs {
                let ends = &mut ends[job.index()];
                let end = usize::from(ends[0].1 > 0 && ends[0].0 != machine);
                ends[end] = (machine, ends[end].1 + weight);
            }
        }
        let share = |(machine, weight)| (machine, weight as f64 / self.denominator() as f64);
        Some(ends.into_iter().map(|ends| ends.map(share)).collect())
    }
}
