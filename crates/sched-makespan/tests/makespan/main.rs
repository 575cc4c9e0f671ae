//! Every guarantee against brute force, and every refusal.

mod guarantees;
mod refusals;

use sched_makespan::Settings;
use sched_model::Machine;

fn hints(big: &[Machine], small: &[Machine]) -> Settings {
    Settings::new().big_machines(big.to_vec()).small_machines(small.to_vec())
}
