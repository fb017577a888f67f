//! The example games, the consoles' libs and the maths functions, each run on both engines.

mod docs;
mod drawing;
mod hardware;
mod math;
mod playthroughs;
mod rig;
mod rules;
