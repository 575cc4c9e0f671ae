//! Solves that an interrupt can end at any moment.
//!
//! Clp's own time limit counts the process's CPU time and cannot hear a request to stop. So a large
//! model is solved on a thread of its own, which the caller can walk away from, and in stretches of
//! counted pivots, so that such a thread ends soon. The pivots never depend on the clock.

use sched_model::Interrupt;

use crate::clp::{Method, Model, OPTIMAL, PAUSED};
use crate::error::proceed;
use crate::{LpError, worker};

/// The pivots between two looks at the interrupt.
const STRETCH: usize = 2_000;
/// Up to this size, a stretch takes a few hundredths of a second at most.
const SMALL_MODEL: usize = 5_000;

/// Solves to optimality. After an error the model must not be used again.
pub(crate) fn solve(
    model: &mut Model,
    method: Method,
    interrupt: &Interrupt,
) -> Result<(), LpError> {
    if model.size() <= SMALL_MODEL {
        return solve_here(model, method, interrupt);
    }
    let (mut moved, shared) = (std::mem::replace(model, Model::new()), interrupt.clone());
    *model =
        worker::run(interrupt, move || solve_here(&mut moved, method, &shared).map(|()| moved))?;
    Ok(())
}

/// Every LP of this crate has an optimum, so another verdict is numerical trouble, which the other
/// method usually gets past.
fn solve_here(model: &mut Model, first: Method, interrupt: &Interrupt) -> Result<(), LpError> {
    let mut status = PAUSED;
    for method in [first, Method::Dual, Method::Primal] {
        status = PAUSED;
        while status == PAUSED {
            proceed(interrupt)?;
            status = model.iterate(method, STRETCH);
        }
        if status == OPTIMAL {
            return Ok(());
        }
    }
    Err(LpError::Solver(status))
}
