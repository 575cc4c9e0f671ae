//! Tests of the relaxations against brute force and against LPs that are written out in full.

mod brute_force;
mod explicit;
mod known;
mod manners;
