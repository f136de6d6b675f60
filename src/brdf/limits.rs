//! What a model file may ask of the machine. `docs/own-models.md` states these.

/// The size of a file of code.
pub const CODE_BYTES: u64 = 256 << 10;
/// The size of a measured material's file.
pub const MEASURED_BYTES: u64 = 128 << 20;
/// Names, numbers and signs in the code, once its macros are expanded.
pub const TOKENS: usize = 30_000;
/// Brackets within brackets, macros within macros, and calls within calls.
pub const NESTING: usize = 64;
/// A model's own parameters.
pub const PARAMETERS: usize = 32;
/// The numbers held at one time, in variables and in intermediate results. A power of two.
pub const NUMBERS: usize = 4096;
/// Scalar operations, once every call is inlined.
pub const OPERATIONS: usize = 20_000;
/// Scalar operations that the loops of one call may run.
pub const LOOP_WORK: usize = 200_000;
