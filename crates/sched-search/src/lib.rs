//! A fast solver for scheduling on unrelated machines, with bounds that can be checked.
