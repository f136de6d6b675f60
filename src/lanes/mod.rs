//! Sixteen of everything, side by side, in the widest registers that the processor has.
//!
//! Lanes never affect each other's results, so a ray gives the same bits in any packet. Code on these types must be
//! inlined into [`vectorized`], or it compiles for the baseline and calls a function for every instruction: mark it
//! `#[inline(always)]`, and keep it out of closures.

mod eight;
mod gather;
mod isa;
mod number;
mod real;
mod vector;

pub use eight::Eight;
pub use gather::{Row, gather, gather_vectors, look_up, row, splat_vectors};
pub use isa::{Baseline, InstructionSet, Isa, Kernel};
pub use number::{Ints, Mask, Wide};
pub use real::{Real, Vector};
pub use vector::{Matrices, Wide3};

/// How many rays make a packet.
pub const LANES: usize = 16;

/// Compiles a block, and all that is inlined into it, for an [`Isa`].
macro_rules! vectorized {
    ($isa:ty, $body:block) => {
        fearless_simd::Simd::vectorize(
            <$isa>::simd(),
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;
