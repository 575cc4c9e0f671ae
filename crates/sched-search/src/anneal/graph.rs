//! The current schedule over a short list of candidates for each job, with the moves out of it.

use sched_model::Machine;

use super::moves::{Move, Moves};
use crate::pairs::Pairs;

/// The pairs that the search may use, with their reduced costs.
pub(super) struct Candidates {
    pub pairs: Pairs,
    pub costs: Vec<f32>,
    pub jobs: Vec<u32>,
    /// The pair that each job is on.
    pub current: Vec<u32>,
}

pub(super) struct Graph {
    candidates: Candidates,
    jobs_raise: bool,
    /// For each machine, the moves that relieve it.
    pub moves: Vec<Moves>,
    /// For each candidate that is not in use, the place of its move in that list.
    places: Vec<u32>,
    pub levels: Vec<i64>,
    pub counts: Vec<usize>,
}

impl Graph {
    pub fn new(candidates: Candidates, bases: &[i64], jobs_raise: bool) -> Self {
        let mut graph = Self {
            jobs_raise,
            moves: Vec::new(),
            places: vec![0; candidates.pairs.len()],
            levels: bases.to_vec(),
            counts: vec![0; bases.len()],
            candidates,
        };
        graph.moves = graph.move_counts().into_iter().map(Moves::with_room).collect();
        (0..graph.candidates.current.len()).for_each(|job| graph.attach(job));
        graph
    }

    /// For each machine, how many moves relieve it.
    fn move_counts(&self) -> Vec<usize> {
        let Candidates { pairs, jobs, current, .. } = &self.candidates;
        let mut counts = vec![0; self.levels.len()];
        for (to, &job) in jobs.iter().enumerate() {
            let from = current[job as usize] as usize;
            counts[pairs.machines[self.sides(from, to).0] as usize] += usize::from(to != from);
        }
        counts
    }

    pub fn pair_count(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn job_of(&self, step: &Move) -> u32 {
        self.candidates.jobs[step.pair as usize]
    }

    pub fn assignment(&self) -> Vec<Machine> {
        let Candidates { pairs, current, .. } = &self.candidates;
        current.iter().map(|&pair| Machine::new(pairs.machines[pair as usize] as usize)).collect()
    }

    /// Makes the move, and gives the number of the job's candidates.
    pub fn apply(&mut self, step: &Move) -> usize {
        let job = self.job_of(step) as usize;
        self.detach(job);
        self.candidates.current[job] = step.pair;
        self.attach(job);
        self.candidates.pairs.range(job).len()
    }

    /// The pairs whose machines are relieved and burdened by moving from one to the other.
    #[inline]
    fn sides(&self, from: usize, to: usize) -> (usize, usize) {
        if self.jobs_raise { (from, to) } else { (to, from) }
    }

    fn attach(&mut self, job: usize) {
        let Candidates { pairs, costs, current, .. } = &self.candidates;
        let from = current[job] as usize;
        self.levels[pairs.machines[from] as usize] += pairs.sizes[from];
        self.counts[pairs.machines[from] as usize] += 1;
        for to in pairs.range(job).filter(|&to| to != from) {
            let (relieved, burdened) = self.sides(from, to);
            let moves = &mut self.moves[pairs.machines[relieved] as usize];
            self.places[to] = moves.len() as u32;
            moves.push(Move {
                relief: pairs.sizes[relieved].abs() as f32,
                burden: pairs.sizes[burdened].abs() as f32,
                cost: costs[to] - costs[from],
                burdened: pairs.machines[burdened],
                pair: to as u32,
            });
        }
    }

    fn detach(&mut self, job: usize) {
        let Candidates { pairs, current, .. } = &self.candidates;
        let from = current[job] as usize;
        self.levels[pairs.machines[from] as usize] -= pairs.sizes[from];
        self.counts[pairs.machines[from] as usize] -= 1;
        for to in pairs.range(job).filter(|&to| to != from) {
            let relieved = self.sides(from, to).0;
            let (moves, place) =
                (&mut self.moves[pairs.machines[relieved] as usize], self.places[to]);
            self.places[moves.swap_remove(place as usize) as usize] = place;
        }
    }
}
