//! The scalar operations, and what each means. A value is 32 bits; a truth value is the float 0 or 1.

/// A value's type. Signed and unsigned integers share one, and differ in their operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Float,
    Int,
    Bool,
}

/// An operation on up to three values. Where WGSL defines it, it has WGSL's meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Copy,
    /// The second where the first holds, else the third.
    Select,
    Add,
    Sub,
    Mul,
    Div,
    MulAdd,
    Neg,
    Abs,
    /// Like `Max`, it passes over a NaN, as graphics cards do.
    Min,
    Max,
    Sqrt,
    InverseSqrt,
    Exp,
    Exp2,
    Log,
    Log2,
    /// As in C.
    Pow,
    Floor,
    Trunc,
    Round,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan2,
    Less,
    LessEqual,
    Equal,
    And,
    Or,
    Not,
    IntAdd,
    IntSub,
    IntMul,
    SignedDiv,
    UnsignedDiv,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    SignedShiftRight,
    UnsignedShiftRight,
    SignedLess,
    UnsignedLess,
    IntEqual,
    FloatToSigned,
    FloatToUnsigned,
    SignedToFloat,
    UnsignedToFloat,
    FloatToBits,
    BitsToFloat,
    /// Reads a measured material's table.
    Fetch,
    /// Jumps back to a loop's start while the first holds in any lane.
    Repeat,
}

impl Op {
    /// The type of its result, given that of its last operand.
    pub fn kind(self, last: Kind) -> Kind {
        use Op::*;
        match self {
            Copy | Select => last,
            Less | LessEqual | Equal | And | Or | Not | SignedLess | UnsignedLess | IntEqual => Kind::Bool,
            IntAdd | IntSub | IntMul | SignedDiv | UnsignedDiv | BitAnd | BitOr | BitXor | ShiftLeft
            | SignedShiftRight | UnsignedShiftRight | FloatToSigned | FloatToUnsigned | FloatToBits => Kind::Int,
            _ => Kind::Float,
        }
    }

    /// Its result. `Fetch` and `Repeat` are the interpreter's, and give their operand here.
    #[inline(always)]
    pub fn apply(self, [i, j, k]: [u32; 3]) -> u32 {
        let (a, b, c) = (f32::from_bits(i), f32::from_bits(j), f32::from_bits(k));
        let float = match self {
            Self::Copy | Self::FloatToBits | Self::BitsToFloat | Self::Fetch | Self::Repeat => return i,
            Self::Select => return if a > 0.0 { j } else { k },
            Self::IntAdd => return i.wrapping_add(j),
            Self::IntSub => return i.wrapping_sub(j),
            Self::IntMul => return i.wrapping_mul(j),
            Self::SignedDiv => return (i as i32).checked_div(j as i32).map_or(i, |it| it as u32),
            Self::UnsignedDiv => return i.checked_div(j).unwrap_or(i),
            Self::BitAnd => return i & j,
            Self::BitOr => return i | j,
            Self::BitXor => return i ^ j,
            Self::ShiftLeft => return i.wrapping_shl(j),
            Self::SignedShiftRight => return (i as i32).wrapping_shr(j) as u32,
            Self::UnsignedShiftRight => return i.wrapping_shr(j),
            Self::FloatToSigned => return a as i32 as u32,
            Self::FloatToUnsigned => return a as u32,
            Self::SignedToFloat => i as i32 as f32,
            Self::UnsignedToFloat => i as f32,
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul | Self::And => a * b,
            Self::Div => a / b,
            Self::MulAdd => a * b + c,
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Min => a.min(b),
            Self::Max | Self::Or => a.max(b),
            Self::Sqrt => a.sqrt(),
            Self::InverseSqrt => a.sqrt().recip(),
            Self::Exp => a.exp(),
            Self::Exp2 => a.exp2(),
            Self::Log => a.ln(),
            Self::Log2 => a.log2(),
            Self::Pow => a.powf(b),
            Self::Floor => a.floor(),
            Self::Trunc => a.trunc(),
            Self::Round => a.round_ties_even(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            // Adding 0 turns −0 into 0, whose sign a graphics card need not keep.
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Less => f32::from(a < b),
            Self::LessEqual => f32::from(a <= b),
            Self::Equal => f32::from(a == b),
            Self::Not => 1.0 - a,
            Self::SignedLess => f32::from((i as i32) < j as i32),
            Self::UnsignedLess => f32::from(i < j),
            Self::IntEqual => f32::from(i == j),
        };
        float.to_bits()
    }
}
