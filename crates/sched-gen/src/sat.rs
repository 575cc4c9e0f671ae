//! Reductions to graph balancing from SAT with at most three literals a clause and two uses of each
//! literal: Ebenlendr, Krčál and Sgall's for makespan, and Chakrabarty, Chuzhoy and Khanna's for
//! max-min.
//!
//! Literals and clauses are machines. An edge of 2 joins opposite literals, and one of 1 joins a
//! clause to each of its literals. Loops are set so that a clause reaches the value 2 only with the
//! help of a literal, and only one literal of each variable can help.

use std::collections::VecDeque;

use sched_model::{Instance, Machine, Objective, Ticks};

use crate::draw::Draw;
use crate::error::{at_least, within_limits};
use crate::{GenerateError, Generated, Parameter};

/// Variable v has the literals 2v and 2v + 1.
type Literal = usize;
type Clause = Vec<Literal>;

/// The most clauses that a literal is in.
const USES: usize = 2;
/// The most literals in a clause.
const WIDTH: usize = 3;

pub(crate) fn reduce(
    objective: Objective,
    size: u64,
    yes: bool,
    draw: &mut Draw,
) -> Result<Generated, GenerateError> {
    at_least(Parameter::Size, size, 1)?;
    let machines = size.saturating_mul(3).saturating_add(1);
    within_limits(machines, machines.saturating_mul(3), 2)?;
    let variables = size as usize;
    let truth: Vec<Literal> = (0..variables).map(|v| 2 * v + usize::from(draw.coin())).collect();
    let mut clauses = if yes { satisfied_by(&truth, draw) } else { unsatisfiable(&truth, draw) };
    draw.shuffle(&mut clauses);

    let mut builder = Instance::builder();
    let name = |literal: Literal| format!("{}x{}", ["", "not-"][literal % 2], literal / 2 + 1);
    for literal in 0..2 * variables {
        builder.machine(&name(literal))?;
    }
    let clause_machines = (1..=clauses.len()).map(|number| builder.machine(&format!("c{number}")));
    let clause_machines: Vec<_> = clause_machines.collect::<Result<_, _>>()?;

    // An edge is given by the end that takes it under makespan, then the end under max-min.
    let mut homes = Vec::new();
    let mut edge = |name: &str, ends: [Machine; 2], time: Ticks| {
        let distinct = &ends[..1 + usize::from(ends[0] != ends[1])];
        if time > 0 {
            builder.job(name, distinct.iter().map(|&end| (end, time)))?;
            homes.push(ends[usize::from(objective == Objective::MaxMin)]);
        }
        Ok::<(), GenerateError>(())
    };
    for &literal in &truth {
        edge(&name(literal & !1), [literal ^ 1, literal].map(Machine::new), 2)?;
    }
    let mut uses = vec![0; 2 * variables];
    for (number, (clause, &machine)) in (1..).zip(clauses.iter().zip(&clause_machines)) {
        for &literal in clause {
            let (other, helps) = (Machine::new(literal), truth[literal / 2] == literal);
            let ends = if helps { [other, machine] } else { [machine, other] };
            edge(&format!("c{number}/{}", name(literal)), ends, 1)?;
            uses[literal] += 1;
        }
        let own = if objective == Objective::MaxMin { 1 } else { WIDTH - clause.len() };
        edge(&format!("c{number}/loop"), [machine; 2], own as Ticks)?;
    }
    if objective == Objective::MaxMin {
        for (literal, uses) in uses.into_iter().enumerate() {
            let ends = [Machine::new(literal); 2];
            edge(&format!("{}/loop", name(literal)), ends, (USES - uses) as Ticks)?;
        }
    }
    Generated::planted(builder, objective, homes)
}

/// One clause more than there are variables, each with a true literal and up to two others.
fn satisfied_by(truth: &[Literal], draw: &mut Draw) -> Vec<Clause> {
    let mut pool = truth.repeat(USES);
    draw.shuffle(&mut pool);
    let mut clauses: Vec<_> = pool.drain(..=truth.len()).map(|literal| vec![literal]).collect();
    pool.extend(truth.repeat(USES).iter().map(|literal| literal ^ 1));
    draw.shuffle(&mut pool);
    for clause in &mut clauses {
        for literal in (0..1 + draw.below(WIDTH - 1)).filter_map(|_| pool.pop()) {
            if clause.iter().all(|other| other / 2 != literal / 2) {
                clause.push(literal);
            }
        }
    }
    clauses
}

/// Runs a resolution proof backwards: from the empty clause, each variable in turn replaces a clause
/// with two that imply it.
fn unsatisfiable(literals: &[Literal], draw: &mut Draw) -> Vec<Clause> {
    let mut pivots = literals.to_vec();
    draw.shuffle(&mut pivots);
    let mut used_twice = vec![false; 2 * pivots.len()];
    let mut clauses = VecDeque::from([Clause::new()]);
    for pivot in pivots {
        let mut resolvent = clauses.pop_front().expect("each turn adds a clause");
        draw.shuffle(&mut resolvent);
        let mut sides = [vec![pivot], vec![pivot ^ 1]];
        let mut spare_places = 2 * (WIDTH - 1) - resolvent.len();
        for literal in resolvent {
            sides.sort_by_key(Vec::len);
            sides[0].push(literal);
            if spare_places > 0 && sides[1].len() < WIDTH && !used_twice[literal] {
                sides[1].push(literal);
                used_twice[literal] = true;
                spare_places -= 1;
            }
        }
        clauses.extend(sides);
    }
    clauses.into()
}
