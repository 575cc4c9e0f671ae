//! Every family has the shape and the optimum that it says, and bad recipes are refused.

mod ik;
mod planted;
mod random;
mod refusals;
