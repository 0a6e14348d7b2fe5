//! The command line and the sessions behind it, from end to end, on the demo and on a tiny operating system.

mod batch;
mod cache;
mod commands;
mod debugger;
mod disc_tool;
mod files;
mod firmware;
mod leaving;
mod listings;
mod lockstep;
mod models;
mod names;
mod outputs;
mod ports;
mod profile;
mod run;
mod screen_text;
mod serial;
mod session;
mod state_files;
mod states;
mod support;
mod tape;
mod writes;
