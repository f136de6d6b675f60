//! Tests of the built program, run as a user runs it. They share one binary, so that it is linked once.

mod architecture;
mod commands;
mod doctor;
mod files;
mod grade;
mod imports;
mod lab;
mod models;
mod pipeline;
mod support;
mod tracing;
mod window;
