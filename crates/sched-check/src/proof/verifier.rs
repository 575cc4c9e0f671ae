//! Follows a branch tree, one step at a time.

use sched_model::certificate::{Branch, Claim, Prices, Step};
use sched_model::{Instance, Machine};

use super::ProofError;
use super::error::{require, within};
use super::knapsack::Tables;
use super::node::Node;
use super::prices::Pricing;
use super::settle::settle;
use super::target::Target;

/// The most pairs, jobs and machines that the open nodes of a tree may hold together.
const MOST_BULK: u64 = 1 << 26;
/// Table cells that take about as long to fill as a pair takes to visit.
const CELLS_PER_VISIT: u64 = 16;

/// The open nodes of a proof by branching.
///
/// A solver can search with it: look at the [`node`](Self::node), [`apply`](Self::apply) a step,
/// and repeat. Whatever the solver's floats suggest, only what holds in integers is accepted.
pub struct Verifier<'a> {
    target: Target<'a>,
    /// The last is the current one, and is settled.
    open: Vec<Node>,
    /// The bulk of all but the last.
    waiting_bulk: u64,
    tables: Tables,
    work: u64,
}

impl<'a> Verifier<'a> {
    /// Starts on a claim. It may need no step at all.
    pub fn new(instance: &'a Instance, claim: Claim) -> Result<Self, ProofError> {
        let target = Target::new(instance, claim)?;
        within(instance.pair_count(), MOST_BULK, "pairs in a proof by prices or branching")?;
        Ok(Self::starting_at(target, Node::root(&target)))
    }

    fn starting_at(target: Target<'a>, node: Node) -> Self {
        let (work, tables) = (node.bulk(), Tables::default());
        let mut verifier = Self { target, open: vec![node], waiting_bulk: 0, tables, work };
        verifier.settle();
        verifier
    }

    /// The node that the next step applies to; `None` once the claim is proved.
    pub fn node(&self) -> Option<&Node> {
        self.open.last()
    }

    /// The number of nodes still to refute, the current one included.
    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    /// A reproducible count of the work done so far, in visits to a pair.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Hands the node that would come last to a verifier of its own, unless it is the current one.
    ///
    /// The claim is then proved only when both are done, and the new one's steps come second.
    #[must_use]
    pub fn split_off(&mut self) -> Option<Self> {
        let node = (self.open.len() > 1).then(|| self.open.remove(0))?;
        self.waiting_bulk -= node.bulk();
        Some(Self::starting_at(self.target, node))
    }

    /// Applies a step to the current node. A step that fails changes nothing.
    pub fn apply(&mut self, step: &Step) -> Result<(), ProofError> {
        self.work += self.node().ok_or_else(ProofError::surplus)?.bulk();
        match step {
            Step::Prices(prices) => self.price(prices, false),
            Step::Fix(prices) => self.price(prices, true),
            Step::Branch(branch) => self.branch(branch),
            Step::AtMost { machine, count } => self.split(*machine, Some(*count), true),
            Step::AtLeast { machine, count } => self.split(*machine, count.checked_sub(1), false),
            _ => Err(ProofError::invalid("this step cannot be part of a branch tree")),
        }?;
        self.settle();
        Ok(())
    }

    fn current(&self) -> &Node {
        self.node().expect("apply has made sure of it")
    }

    fn price(&mut self, prices: &Prices, fix: bool) -> Result<(), ProofError> {
        let node = self.open.last_mut().expect("apply has made sure of it");
        self.tables.cells = 0;
        match Pricing::new(node, prices, &mut self.tables)? {
            None => self.close(),
            Some(pricing) if fix => pricing.fix(node, &mut self.tables)?,
            Some(_) => return Err(ProofError::invalid("the prices do not refute the node")),
        }
        self.work += self.tables.cells / CELLS_PER_VISIT;
        Ok(())
    }

    fn branch(&mut self, branch: &Branch) -> Result<(), ProofError> {
        self.current().check_branch(branch)?;
        self.fork(
            |with| with.jobs[branch.job.index()].placed = Some(branch.machine),
            |without| {
                for machine in branch.twin_machines.iter().chain([&branch.machine]) {
                    without.ban(machine.index(), |item| {
                        item.job == branch.job || branch.twin_jobs.binary_search(&item.job).is_ok()
                    });
                }
            },
        )
    }

    /// Splits into at most `count` jobs on the machine, and more.
    fn split(
        &mut self,
        machine: Machine,
        count: Option<usize>,
        fewer_first: bool,
    ) -> Result<(), ProofError> {
        let (node, machine) = (self.current(), machine.index());
        require(machine < node.bins.len(), "the split names an unknown machine")?;
        let bin = &node.bins[machine];
        let free = count.and_then(|count| count.checked_sub(node.fixed[machine]));
        let free = free.filter(|free| (bin.least..bin.most).contains(free));
        let free = free.ok_or_else(|| ProofError::invalid("one side of the split is empty"))?;
        let fewer = |node: &mut Node| node.bins[machine].most = free;
        let more = |node: &mut Node| node.bins[machine].least = free + 1;
        if fewer_first { self.fork(fewer, more) } else { self.fork(more, fewer) }
    }

    /// Replaces the current node by two narrower ones that cover it.
    fn fork(
        &mut self,
        first: impl FnOnce(&mut Node),
        second: impl FnOnce(&mut Node),
    ) -> Result<(), ProofError> {
        let bulk = self.waiting_bulk + 2 * self.current().bulk();
        within(bulk, MOST_BULK, "pairs in the open nodes of a tree")?;
        let mut copy = self.current().clone();
        first(&mut copy);
        let waiting = self.open.last_mut().expect("apply has made sure of it");
        second(waiting);
        self.waiting_bulk += waiting.bulk();
        self.open.push(copy);
        Ok(())
    }

    fn close(&mut self) {
        self.open.pop();
        self.waiting_bulk -= self.node().map_or(0, Node::bulk);
    }

    /// Settles the current node, and moves past every node that this refutes.
    fn settle(&mut self) {
        while let Some(node) = self.open.last_mut()
            && settle(&self.target, node, &mut self.work).is_err()
        {
            self.close();
        }
    }
}
