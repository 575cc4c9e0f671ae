//! Lenstra, Shmoys and Tardos's reduction from 3-dimensional matching.
//!
//! Each triple (a, b, c) is a machine. Each b and c is a job of time 1 on its triples, and an a in t
//! triples gives t − 1 jobs of time 2 on those. Makespan 2 leaves one triple of each a for the short
//! jobs, so it is possible just if those triples form a perfect matching.

use sched_model::{Instance, Machine, Objective};

use crate::draw::Draw;
use crate::error::{at_least, within_limits};
use crate::{GenerateError, Generated, Parameter};

type Triple = [usize; 3];

/// The most triples for each element of a set.
const TRIPLES_EACH: usize = 3;
/// These cover elements 0 and 1 of each set by halves, but any two of them meet.
const OBSTACLE: [Triple; 4] = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]];

pub(crate) fn reduce(size: u64, yes: bool, draw: &mut Draw) -> Result<Generated, GenerateError> {
    at_least(Parameter::Size, size, 2)?;
    let most_triples = size.saturating_mul(TRIPLES_EACH as u64);
    within_limits(most_triples, most_triples.saturating_add(size), TRIPLES_EACH as u64)?;
    let size = size as usize;
    let triples = triples(size, yes, draw);
    let labels = [(); 3].map(|()| {
        let mut labels: Vec<_> = (1..=size).collect();
        draw.shuffle(&mut labels);
        labels
    });

    let mut builder = Instance::builder();
    let mut triples_of = [(); 3].map(|()| vec![Vec::new(); size]);
    for &triple in &triples {
        let [a, b, c] = [0, 1, 2].map(|set| labels[set][triple[set]]);
        let machine = builder.machine(&format!("a{a}-b{b}-c{c}"))?;
        (0..3).for_each(|set| triples_of[set][triple[set]].push(machine));
    }
    let mut homes = Vec::new();
    for (set, letter) in ["a", "b", "c"].into_iter().enumerate() {
        let mut elements: Vec<_> = (0..size).collect();
        elements.sort_by_cached_key(|&element| labels[set][element]);
        for element in elements {
            let (name, machines) = (labels[set][element], &triples_of[set][element]);
            let on = |time: u64| machines.iter().map(move |&machine| (machine, time));
            let is_own = |machine: &&Machine| triples[machine.index()] == own(set, element, yes);
            if set > 0 {
                builder.job(&format!("{letter}{name}"), on(1))?;
                homes.extend(machines.iter().find(is_own));
                continue;
            }
            for (number, &home) in (1..).zip(machines.iter().filter(|machine| !is_own(machine))) {
                builder.job(&format!("{letter}{name}/{number}"), on(2))?;
                homes.push(home);
            }
        }
    }
    Generated::planted(builder, Objective::Makespan, homes)
}

/// The triple that an optimal schedule uses for this element.
fn own(set: usize, element: usize, yes: bool) -> Triple {
    match (yes, element, set) {
        (false, 1, 1) => OBSTACLE[1],
        (false, 1, _) => OBSTACLE[2],
        _ => [element; 3],
    }
}

/// Planted triples among random ones, in random order.
///
/// For no, each element gets a parity such that every triple is even and all elements together are
/// odd, which a perfect matching would contradict.
fn triples(size: usize, yes: bool, draw: &mut Draw) -> Vec<Triple> {
    let mut odd = vec![[false; 3]; size];
    let mut triples: Vec<_> = (0..size).map(|element| [element; 3]).collect();
    if !yes {
        triples.splice(..2, OBSTACLE);
        odd[1] = [true; 3];
        odd[2..].fill_with(|| {
            let (a, b) = (draw.coin(), draw.coin());
            [a, b, a ^ b]
        });
    }
    while triples.len() < TRIPLES_EACH * size {
        let [a, b, c] = [(); 3].map(|()| draw.below(size));
        if odd[a][0] ^ odd[b][1] == odd[c][2] {
            triples.push([a, b, c]);
        }
    }
    triples.sort_unstable();
    triples.dedup();
    draw.shuffle(&mut triples);
    triples
}
