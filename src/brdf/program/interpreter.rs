//! Runs a register program on sixteen lanes.

use std::cell::RefCell;

use super::op::Op;
use super::registers::{Instruction, Program};
use crate::brdf::inputs::Inputs;
use crate::brdf::limits::NUMBERS;
use crate::lanes::{Isa, LANES, Mask, Real, Wide, vectorized};

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Register([f32; LANES]);

thread_local! {
    static REGISTERS: RefCell<Vec<Register>> = RefCell::new(vec![Register([0.0; LANES]); NUMBERS]);
}

impl Program {
    /// Fills `results` with the first of its outputs. Lanes outside `active` hold anything.
    pub fn run<I: Isa>(&self, inputs: &Inputs<I>, active: &Mask<I>, table: &[f32], results: &mut [Wide<I>]) {
        REGISTERS.with_borrow_mut(|registers| {
            let Some(registers) = registers.first_chunk_mut::<NUMBERS>() else { return };
            vectorized!(I, {
                let enabled = truth(*active);
                for &(to, bits) in &self.constants {
                    registers[index(to)].0 = [f32::from_bits(bits); LANES];
                }
                for &(to, input) in &self.inputs {
                    registers[index(to)].0 = *inputs.read(input, enabled);
                }
                execute::<I>(&self.instructions, registers, table);
                for (result, &from) in results.iter_mut().zip(&self.outputs) {
                    *result = Wide::from(registers[index(from)].0);
                }
            })
        });
    }
}

/// The remainder changes no index, and spares a bounds check.
#[inline(always)]
fn index(register: u16) -> usize {
    usize::from(register) % NUMBERS
}

#[inline(always)]
fn execute<I: Isa>(instructions: &[Instruction], registers: &mut [Register; NUMBERS], table: &[f32]) {
    let mut next = 0;
    while let Some(&Instruction { op, to, from }) = instructions.get(next) {
        next += 1;
        let (a, b) = (Wide::<I>::from(registers[index(from[0])].0), Wide::<I>::from(registers[index(from[1])].0));
        // Each named operation gets a loop of its own, which the compiler can vectorise.
        macro_rules! or_by_lane {
            ($($pattern:pat => $wide:expr,)* ; $($name:ident)*) => {
                match op {
                    $($pattern => $wide,)*
                    $(Op::$name => by_lane(Op::$name, a, b),)*
                }
            };
        }
        let result = or_by_lane! {
            Op::Copy | Op::FloatToBits | Op::BitsToFloat => a,
            Op::Select => b.select(a.above(0.0), registers[index(from[2])].0),
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul | Op::And => a * b,
            Op::Div => a / b,
            Op::MulAdd => a.mul_add(b, registers[index(from[2])].0),
            Op::Neg => -a,
            Op::Abs => a.abs(),
            Op::Min => b.select(b.below(a) | !a.equals(a), a),
            Op::Max | Op::Or => b.select(b.above(a) | !a.equals(a), a),
            Op::Sqrt => a.sqrt(),
            Op::InverseSqrt => a.sqrt().recip(),
            Op::Exp => exp(a),
            Op::Log => ln(a),
            Op::Pow => pow(a, b),
            Op::Less => truth(a.below(b)),
            Op::LessEqual => truth(b.at_least(a)),
            Op::Equal => truth(a.equals(b)),
            Op::Not => a.one_minus(),
            Op::Fetch => fetch(table, a),
            Op::Repeat => {
                if a.above(0.0).any() {
                    next = usize::from(to);
                }
                continue;
            },
            ;
            Exp2 Log2 Floor Trunc Round Sin Cos Tan Asin Acos Atan2 IntAdd IntSub IntMul SignedDiv UnsignedDiv
            BitAnd BitOr BitXor ShiftLeft SignedShiftRight UnsignedShiftRight SignedLess UnsignedLess IntEqual
            FloatToSigned FloatToUnsigned SignedToFloat UnsignedToFloat
        };
        registers[index(to)].0 = *result;
    }
}

#[inline(always)]
fn by_lane<I: Isa>(op: Op, a: Wide<I>, b: Wide<I>) -> Wide<I> {
    let mut result = *a;
    for (a, b) in result.iter_mut().zip(*b) {
        *a = f32::from_bits(op.apply([a.to_bits(), b.to_bits(), 0]));
    }
    Wide::from(result)
}

#[inline(always)]
fn fetch<I: Isa>(table: &[f32], indices: Wide<I>) -> Wide<I> {
    let mut result = *indices;
    for value in &mut result {
        *value = table.get(value.to_bits() as usize).copied().unwrap_or(0.0);
    }
    Wide::from(result)
}

#[inline(always)]
fn truth<I: Isa>(mask: Mask<I>) -> Wide<I> {
    Wide::from(1.0).select(mask, 0.0)
}

/// For every float. The lanes' own `exp` covers half the range, so this squares it.
#[inline(always)]
fn exp<I: Isa>(x: Wide<I>) -> Wide<I> {
    let root = (x * 0.5).min(80.0).exp().select(x.above(-87.0), 0.0);
    (root * root).select(x.equals(x), x)
}

/// For every float; the lanes' own `ln` takes only positive, finite ones.
#[inline(always)]
fn ln<I: Isa>(x: Wide<I>) -> Wide<I> {
    let not_positive = Wide::from(f32::NEG_INFINITY).select(x.equals(0.0), f32::NAN);
    x.ln().select(x.below(f32::INFINITY), x).select(x.above(0.0), not_positive)
}

/// As in C: a negative base has a whole power, with its sign, and no other.
#[inline(always)]
fn pow<I: Isa>(x: Wide<I>, y: Wide<I>) -> Wide<I> {
    let size = exp(ln(x.abs()) * y).select(!(y.equals(0.0) | x.abs().equals(1.0)), 1.0);
    let negative = x.below(0.0);
    if !negative.any() {
        return size;
    }
    let (is_whole, is_even) = (by_lane(Op::Floor, y, y).equals(y), by_lane(Op::Floor, y * 0.5, y).equals(y * 0.5));
    size.select(is_even, -size).select(is_whole, f32::NAN).select(negative, size)
}
