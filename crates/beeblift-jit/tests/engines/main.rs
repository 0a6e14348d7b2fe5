//! The recompiler against the interpreter, on a small machine made for the purpose.

mod cache;
mod each_opcode;
mod hazards;
mod misuse;
mod random_programs;
mod rig;
mod waiting;
