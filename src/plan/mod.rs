//! From a pattern to a plan.
