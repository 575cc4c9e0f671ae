//! The rounding of Ebenlendr, Krčál and Sgall, which keeps every load within 7/4 of the target T.
//!
//! An edge is *long* if it weighs more than T/2, and cut (2.5) lets a vertex hold one long edge in
//! total. While an edge is split:
//!
//! - A vertex with just one split edge takes it, if that adds at most 3T/4.
//! - If it would add more, the edge is long, and the tree of long split edges around it is oriented
//!   away from the vertex. The cuts then leave each other vertex of the tree little to take on.
//! - If there is no such vertex, a walk that prefers long edges closes a cycle. Equal load moves
//!   along it until an edge is whole, which changes no vertex's load.

use std::collections::BTreeSet;

use sched_lp::RelaxError;
use sched_model::{Fractional, Instance, Interrupt, Job, Machine, Ticks};

/// A share below this is the LP solver's noise.
const NOISE: f64 = 1e-9;
/// The part of the target that a vertex with one split edge may take on.
const LEAF_ALLOWANCE: f64 = 0.75;

/// A split job.
struct Edge {
    job: Job,
    ends: [usize; 2],
    /// The load that it puts on each end.
    loads: [f64; 2],
    is_short: bool,
}

impl Edge {
    fn side(&self, vertex: usize) -> usize {
        usize::from(self.ends[1] == vertex)
    }

    fn other_end(&self, vertex: usize) -> usize {
        self.ends[1 - self.side(vertex)]
    }

    /// The end that has all of it but for noise.
    fn owner(&self) -> Option<usize> {
        let is_empty = |side: usize| self.loads[side] <= NOISE * self.loads[1 - side];
        (0..2).find(|&side| is_empty(1 - side)).map(|side| self.ends[side])
    }
}

struct Graph {
    edges: Vec<Edge>,
    /// Each vertex's split edges, the long ones first.
    incident: Vec<BTreeSet<(bool, usize)>>,
    /// Every vertex with one split edge, and some that have none any more.
    leaves: Vec<usize>,
    assignment: Vec<Machine>,
}

/// A machine for each job, from a solution of the LP with cut (2.5) at the target.
pub(super) fn orient(
    instance: &Instance,
    fractional: &Fractional,
    target: Ticks,
    interrupt: &Interrupt,
) -> Result<Vec<Machine>, RelaxError> {
    let mut graph = Graph::new(instance, fractional, target);
    for vertex in 0..instance.machine_count() {
        while !graph.incident[vertex].is_empty() {
            if let Some(leaf) = graph.leaves.pop() {
                graph.settle_leaf(leaf, LEAF_ALLOWANCE * target as f64);
            } else if let Some(stop) = interrupt.fired() {
                return Err(RelaxError::Stopped(stop));
            } else {
                graph.rotate(&graph.walk_to_cycle(vertex));
            }
        }
    }
    Ok(graph.assignment)
}

impl Graph {
    fn new(instance: &Instance, fractional: &Fractional, target: Ticks) -> Self {
        let mut incident = vec![BTreeSet::new(); instance.machine_count()];
        let (mut edges, mut assignment) = (Vec::new(), Vec::new());
        for job in instance.jobs() {
            let shares = fractional.shares(job);
            assignment.push(shares[0].0);
            let &[first, second] = shares else { continue };
            let time = instance.time(job, first.0).expect("the LP uses allowed pairs");
            let edge = Edge {
                job,
                ends: [first, second].map(|(machine, _)| machine.index()),
                loads: [first, second].map(|(_, share)| share * time as f64),
                is_short: 2 * time <= target,
            };
            if let Some(owner) = edge.owner() {
                assignment[job.index()] = Machine::new(owner);
                continue;
            }
            for end in edge.ends {
                incident[end].insert((edge.is_short, edges.len()));
            }
            edges.push(edge);
        }
        let leaves = (0..incident.len()).filter(|&vertex| incident[vertex].len() == 1).collect();
        Self { edges, incident, leaves, assignment }
    }

    fn assign(&mut self, edge: usize, vertex: usize) {
        let Edge { job, ends, is_short, .. } = self.edges[edge];
        self.assignment[job.index()] = Machine::new(vertex);
        for end in ends {
            self.incident[end].remove(&(is_short, edge));
            self.leaves.extend((self.incident[end].len() == 1).then_some(end));
        }
    }

    fn settle_leaf(&mut self, leaf: usize, allowance: f64) {
        let Some(&(_, index)) = self.incident[leaf].first() else { return };
        let edge = &self.edges[index];
        if edge.is_short || edge.loads[1 - edge.side(leaf)] <= allowance {
            return self.assign(index, leaf);
        }
        let mut reached = vec![leaf];
        while let Some(vertex) = reached.pop() {
            while let Some(&(false, edge)) = self.incident[vertex].first() {
                let child = self.edges[edge].other_end(vertex);
                self.assign(edge, child);
                reached.push(child);
            }
        }
    }

    /// Each vertex of a cycle with the edge that leaves it. No vertex may be a leaf.
    fn walk_to_cycle(&self, mut vertex: usize) -> Vec<(usize, usize)> {
        let (mut walk, mut seen) = (Vec::<(usize, usize)>::new(), BTreeSet::new());
        while seen.insert(vertex) {
            let came_by = walk.last().map(|&(_, edge)| edge);
            let mut edges = self.incident[vertex].iter().map(|&(_, edge)| edge);
            let edge = edges.find(|&edge| Some(edge) != came_by).expect("not a leaf");
            walk.push((vertex, edge));
            vertex = self.edges[edge].other_end(vertex);
        }
        walk.into_iter().skip_while(|&(visited, _)| visited != vertex).collect()
    }

    /// Moves load forward along the cycle. Only this direction keeps long edges' trees in order.
    fn rotate(&mut self, cycle: &[(usize, usize)]) {
        let held = |&(vertex, edge): &(usize, usize)| {
            self.edges[edge].loads[self.edges[edge].side(vertex)]
        };
        let amount = cycle.iter().map(held).fold(f64::INFINITY, f64::min);
        for &(vertex, index) in cycle {
            let edge = &mut self.edges[index];
            let side = edge.side(vertex);
            edge.loads[side] -= amount;
            edge.loads[1 - side] += amount;
            if let Some(owner) = edge.owner() {
                self.assign(index, owner);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use sched_model::testing::Dice;
    use sched_model::{Objective, Schedule};

    use super::*;

    /// An LP's vertices have few cycles, so this draws the shares itself, and fills every vertex up
    /// to the target with an initial load.
    #[test]
    fn any_solution_of_the_lp_rounds_within_seven_quarters() {
        const TARGET: u64 = 1_000;
        let mut worst = 0;
        for seed in 0..20_000 {
            let dice = &mut Dice::new(seed);
            let vertices = dice.roll(2, 8);
            let mut builder = Instance::builder();
            builder.machines(vertices as usize).unwrap();
            let (mut fractional, mut used) = (Fractional::new(), vec![(0, 0); vertices as usize]);
            for _ in 0..dice.roll(1, 30) {
                let first = dice.roll(0, vertices - 1);
                let ends = [first, (first + dice.roll(1, vertices - 1)) % vertices]
                    .map(|end| end as usize);
                let shortest = if dice.one_in(3) { 1 } else { 25 };
                let (twentieth, share) = (dice.roll(shortest, 50), dice.roll(1, 19));
                let after = [(ends[0], share), (ends[1], 20 - share)].map(|(end, share)| {
                    (
                        used[end].0 + twentieth * share,
                        used[end].1 + share * u64::from(twentieth > 25),
                    )
                });
                if after.iter().all(|&(load, long)| load <= TARGET && long <= 20) {
                    (used[ends[0]], used[ends[1]]) = after.into();
                    let ends = ends.map(Machine::new);
                    builder.job("", ends.map(|end| (end, 20 * twentieth))).unwrap();
                    fractional.push_job(
                        ends.into_iter().zip([share, 20 - share].map(|x| x as f64 / 20.0)),
                    );
                }
            }
            for (vertex, (load, _)) in used.into_iter().enumerate() {
                builder.initial_load(Machine::new(vertex), TARGET - load).unwrap();
            }
            let instance = builder.build().unwrap();
            let assignment = orient(&instance, &fractional, TARGET, &Interrupt::new()).unwrap();
            worst =
                worst.max(Schedule::new(&instance, assignment).unwrap().value(Objective::Makespan));
            assert!(4 * worst <= 7 * TARGET, "seed {seed}: {worst}");
        }
        assert_eq!(4 * worst, 7 * TARGET);
    }
}
