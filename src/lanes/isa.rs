//! Choosing the instruction set while the program runs.

use std::sync::LazyLock;

use fearless_simd::Simd;

/// An instruction set that this processor has. Only [`InstructionSet::run`] can name one that needs checking.
pub trait Isa: Copy + 'static {
    /// The proof that it is there.
    type Simd: Simd;

    /// That proof.
    fn simd() -> Self::Simd;
}

/// Work that can be compiled for any [`Isa`].
pub trait Kernel {
    /// What it gives.
    type Output;

    /// Does it.
    fn run<I: Isa>(self) -> Self::Output;
}

/// The vector paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// One register for a packet.
    Avx512,
    /// Two registers, with fused multiplication.
    Avx2,
    /// What every processor of its family has: SSE2 on x86-64, NEON on 64-bit Arm, and plain code elsewhere.
    Baseline,
}

impl Default for InstructionSet {
    /// The fastest that this processor has, and that [`InstructionSet::VARIABLE`] allows.
    fn default() -> Self {
        static CHOSEN: LazyLock<InstructionSet> =
            LazyLock::new(|| InstructionSet::forced().ok().flatten().unwrap_or(InstructionSet::Avx512).or_narrower());
        *CHOSEN
    }
}

impl InstructionSet {
    /// The environment variable that forces a vector path.
    pub const VARIABLE: &str = "SHADELAB_SIMD";

    /// The path that the environment asks for, if any; or why it cannot be had.
    pub fn forced() -> Result<Option<Self>, String> {
        let Some(value) = std::env::var_os(Self::VARIABLE).filter(|value| !value.is_empty()) else { return Ok(None) };
        let set = match value.to_string_lossy().to_ascii_lowercase().replace('-', "").as_str() {
            "avx512" => Self::Avx512,
            "avx2" => Self::Avx2,
            "baseline" => Self::Baseline,
            _ => return Err(format!("{} is {value:?}, but must be avx512, avx2 or baseline", Self::VARIABLE)),
        };
        let lacking = || format!("{} is {value:?}, which this processor does not have", Self::VARIABLE);
        set.is_available().then_some(Some(set)).ok_or_else(lacking)
    }

    /// Itself, or else the widest below it that this processor has.
    fn or_narrower(self) -> Self {
        let mut sets = [Self::Avx512, Self::Avx2].into_iter().skip_while(|set| *set != self);
        sets.find(|set| set.is_available()).unwrap_or(Self::Baseline)
    }

    /// Whether this processor has it.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        match self {
            Self::Avx512 => return fearless_simd::Level::new().as_avx512().is_some(),
            Self::Avx2 => return fearless_simd::Level::new().as_avx2().is_some(),
            Self::Baseline => {}
        }
        self == Self::Baseline
    }

    /// Runs `kernel` with it, or with the baseline if it is not available.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        macro_rules! run_with {
            ($simd:ident, $proof:expr) => {{
                use fearless_simd::$simd;
                #[derive(Clone, Copy)]
                struct Found;
                impl Isa for Found {
                    type Simd = $simd;

                    #[inline(always)]
                    fn simd() -> $simd {
                        $proof
                    }
                }
                kernel.run::<Found>()
            }};
        }
        #[cfg(target_arch = "x86_64")]
        match self {
            // SAFETY: each `Found` is private to its arm, which is reached only once the processor has been asked.
            Self::Avx512 if self.is_available() => return run_with!(Avx512, unsafe { Avx512::assume_supported() }),
            Self::Avx2 if self.is_available() => return run_with!(Avx2, unsafe { Avx2::assume_supported() }),
            _ => {}
        }
        kernel.run::<Baseline>()
    }
}

/// The [`Isa`] of [`InstructionSet::Baseline`], which needs no check.
#[derive(Clone, Copy)]
pub struct Baseline;

macro_rules! baseline {
    ($simd:ident, $proof:expr) => {
        impl Isa for Baseline {
            type Simd = fearless_simd::$simd;

            #[inline(always)]
            fn simd() -> Self::Simd {
                $proof
            }
        }
    };
}

// SAFETY: the whole program is compiled to need the baseline.
std::cfg_select! {
    target_feature = "sse2" => { baseline!(Sse2, unsafe { Self::Simd::assume_supported() }); }
    all(target_arch = "aarch64", target_feature = "neon") => { baseline!(Neon, unsafe { Self::Simd::assume_supported() }); }
    _ => { baseline!(Fallback, Self::Simd::new()); }
}
