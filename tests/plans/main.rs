//! Guards the plans that the compiler chooses, by SQLite's count of steps rather than by a clock.

#[path = "../answers/product/format_1.rs"]
mod format_1;
#[allow(dead_code, unused_imports)]
#[path = "../answers/generate/mod.rs"]
mod generate;
#[allow(dead_code, unused_imports)]
#[path = "../answers/model/mod.rs"]
mod model;
#[allow(dead_code, unused_imports)]
#[path = "../answers/reference/mod.rs"]
mod reference;

mod access;
mod built;
mod choices;
mod estimates;
mod films;
mod hubs;
mod proofs;
mod repeats;
mod running;
mod skew;
mod steps;
mod tables;
