//! Every guarantee against brute force, and every refusal.

mod guarantees;
mod refusals;
