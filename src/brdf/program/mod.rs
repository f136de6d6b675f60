//! A model as a program of scalar operations, which the CPU interprets sixteen lanes at a time and the GPU gets as WGSL.

mod graph;
mod interpreter;
mod op;
mod registers;
pub mod wgsl;

pub use graph::{Graph, Id, Node};
pub use op::{Kind, Op};
pub use registers::Program;
