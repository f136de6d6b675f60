//! The lab's numbers, as plain data.

pub mod curves;
pub mod difference;
pub mod fit;
pub mod presets;
pub mod probe;
pub mod profile;
pub mod sweep;
