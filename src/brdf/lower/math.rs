//! The built-in functions, by their definitions in the WGSL specification.

use std::f32::consts::PI;

use naga::{BinaryOperator, MathFunction, ScalarKind, TypeInner};

use crate::brdf::program::{Graph, Id, Op};

impl Graph {
    /// The dot product of two vectors of floats.
    pub(super) fn dot(&mut self, a: &[Id], b: &[Id]) -> Id {
        let first = self.binary(Op::Mul, a[0], b[0]);
        a.iter().zip(b).skip(1).fold(first, |sum, (a, b)| self.apply(Op::MulAdd, [*a, *b, sum]))
    }

    /// The matrix `a`, which has `rows` rows, times the matrix or column `b`.
    pub(super) fn product(&mut self, a: &[Id], rows: usize, b: &[Id]) -> Vec<Id> {
        let (by_rows, inner) = (transpose(a, rows), a.len() / rows);
        let pairs = b.chunks(inner).flat_map(|column| by_rows.chunks(inner).map(move |row| (row, column)));
        pairs.map(|(row, column)| self.dot(row, column)).collect()
    }

    /// A call whose first operand has type `ty`; none if models may not use the function.
    pub(super) fn math(&mut self, function: MathFunction, ty: &TypeInner, operands: &[Vec<Id>]) -> Option<Vec<Id>> {
        use MathFunction::*;
        let scalar = ty.scalar_kind()?;
        let rows = if let TypeInner::Matrix { rows, .. } = *ty { rows as usize } else { 1 };
        let [a, b, c] = [0, 1, 2].map(|index| &operands[index.min(operands.len() - 1)]);
        Some(match function {
            Dot if scalar == ScalarKind::Float => vec![self.dot(a, b)],
            Dot => {
                let products = self.map(Op::IntMul, a, b);
                vec![products.into_iter().reduce(|a, b| self.binary(Op::IntAdd, a, b))?]
            }
            Length => vec![self.length(a)],
            Distance => {
                let between = self.map(Op::Sub, a, b);
                vec![self.length(&between)]
            }
            Normalize => {
                let square = self.dot(a, a);
                let scale = self.unary(Op::InverseSqrt, square);
                self.map(Op::Mul, a, &[scale])
            }
            Cross => {
                let forward = self.map(Op::Mul, &[a[1], a[2], a[0]], &[b[2], b[0], b[1]]);
                let backward = self.map(Op::Mul, &[a[2], a[0], a[1]], &[b[1], b[2], b[0]]);
                self.map(Op::Sub, &forward, &backward)
            }
            Reflect => {
                let cosine = self.dot(b, a);
                let scale = self.with(Op::Mul, cosine, -2.0);
                a.iter().zip(b).map(|(i, n)| self.apply(Op::MulAdd, [*n, scale, *i])).collect()
            }
            Refract => self.refract(a, b, c[0]),
            FaceForward => {
                let cosine = self.dot(b, c);
                let faces = self.with(Op::Less, cosine, 0.0);
                let reversed = self.map(Op::Neg, a, a);
                a.iter().zip(reversed).map(|(n, reversed)| self.select(faces, *n, reversed)).collect()
            }
            Outer => b.iter().flat_map(|b| self.map(Op::Mul, a, &[*b])).collect(),
            Transpose => transpose(a, rows),
            Determinant => vec![self.determinant(a, rows)],
            Inverse => {
                let determinant = self.determinant(a, rows);
                let adjugate: Vec<_> = (0..a.len()).map(|at| self.cofactor(a, rows, at % rows, at / rows)).collect();
                self.map(Op::Div, &adjugate, &[determinant])
            }
            _ => {
                let size = operands.iter().map(Vec::len).max()?;
                let component = |at: usize| self.componentwise(function, scalar, [a, b, c].map(|it| it[at % it.len()]));
                (0..size).map(component).collect::<Option<_>>()?
            }
        })
    }

    fn componentwise(&mut self, function: MathFunction, scalar: ScalarKind, [a, b, c]: [Id; 3]) -> Option<Id> {
        use MathFunction::*;
        let is_float = scalar == ScalarKind::Float;
        let (zero, one) = if is_float { (self.float(0.0), self.float(1.0)) } else { (self.int(0), self.int(1)) };
        // The nested calls of a formula, innermost first.
        macro_rules! formula {
            ($op:ident($($operand:tt)*)) => {{ let operands = formula!(@list [] $($operand)*); self.apply(Op::$op, pad(&operands)) }};
            (@list [$($done:expr),*]) => { [$($done),*] };
            (@list [$($done:expr),*] $op:ident($($inner:tt)*) $(, $($rest:tt)*)?) => {
                formula!(@list [$($done,)* formula!($op($($inner)*))] $($($rest)*)?)
            };
            (@list [$($done:expr),*] $id:ident $(, $($rest:tt)*)?) => { formula!(@list [$($done,)* $id] $($($rest)*)?) };
            (@list [$($done:expr),*] $number:literal $(, $($rest:tt)*)?) => {
                formula!(@list [$($done,)* self.float($number)] $($($rest)*)?)
            };
        }
        Some(match function {
            Min | Max if !is_float => {
                let is_less = self.operate(BinaryOperator::Less, scalar, a, b);
                if function == Min { self.select(is_less, a, b) } else { self.select(is_less, b, a) }
            }
            Abs if !is_float => {
                let is_negative = self.operate(BinaryOperator::Less, scalar, a, zero);
                formula!(Select(is_negative, IntSub(zero, a), a))
            }
            Sign if !is_float => {
                formula!(Select(SignedLess(a, zero), IntSub(zero, one), Select(IntEqual(a, zero), zero, one)))
            }
            Clamp => {
                let raised = self.componentwise(Max, scalar, [a, b, b])?;
                self.componentwise(Min, scalar, [raised, c, c])?
            }
            Abs => formula!(Abs(a)),
            Min => formula!(Min(a, b)),
            Max => formula!(Max(a, b)),
            Saturate => formula!(Min(Max(a, zero), one)),
            Sign => formula!(Select(Less(zero, a), one, Select(Less(a, zero), Neg(one), zero))),
            Sin => formula!(Sin(a)),
            Cos => formula!(Cos(a)),
            Tan => formula!(Tan(a)),
            Asin => formula!(Asin(a)),
            Acos => formula!(Acos(a)),
            Atan => formula!(Atan2(a, one)),
            Atan2 => formula!(Atan2(a, b)),
            Sinh => formula!(Mul(Sub(Exp(a), Exp(Neg(a))), 0.5)),
            Cosh => formula!(Mul(Add(Exp(a), Exp(Neg(a))), 0.5)),
            Tanh => formula!(Sub(one, Div(2.0, Add(Exp(Min(Add(a, a), 80.0)), one)))),
            Asinh => formula!(Mul(Select(Less(a, zero), Neg(one), one), Log(Add(Abs(a), Sqrt(MulAdd(a, a, one)))))),
            Acosh => formula!(Log(Add(a, Sqrt(Sub(Mul(a, a), one))))),
            Atanh => formula!(Mul(Log(Div(Add(one, a), Sub(one, a))), 0.5)),
            Radians => self.with(Op::Mul, a, PI / 180.0),
            Degrees => self.with(Op::Mul, a, 180.0 / PI),
            Floor => formula!(Floor(a)),
            Ceil => formula!(Neg(Floor(Neg(a)))),
            Round => formula!(Round(a)),
            Trunc => formula!(Trunc(a)),
            Fract => formula!(Sub(a, Floor(a))),
            Ldexp => formula!(Mul(a, Exp2(SignedToFloat(b)))),
            Exp => formula!(Exp(a)),
            Exp2 => formula!(Exp2(a)),
            Log => formula!(Log(a)),
            Log2 => formula!(Log2(a)),
            Pow => formula!(Pow(a, b)),
            Sqrt => formula!(Sqrt(a)),
            InverseSqrt => formula!(InverseSqrt(a)),
            Fma => formula!(MulAdd(a, b, c)),
            Mix => formula!(MulAdd(b, c, Mul(a, Sub(one, c)))),
            Step => formula!(Select(LessEqual(a, b), one, zero)),
            SmoothStep => {
                let t = formula!(Min(Max(Div(Sub(c, a), Sub(b, a)), zero), one));
                formula!(Mul(Mul(t, t), Sub(3.0, Add(t, t))))
            }
            _ => return None,
        })
    }

    fn map(&mut self, op: Op, a: &[Id], b: &[Id]) -> Vec<Id> {
        a.iter().zip(b.iter().cycle()).map(|(a, b)| self.binary(op, *a, *b)).collect()
    }

    fn length(&mut self, a: &[Id]) -> Id {
        let square = self.dot(a, a);
        self.unary(Op::Sqrt, square)
    }

    fn refract(&mut self, incident: &[Id], normal: &[Id], eta: Id) -> Vec<Id> {
        let (cosine, zero, one) = (self.dot(normal, incident), self.float(0.0), self.float(1.0));
        let (cosine2, eta2) = (self.binary(Op::Mul, cosine, cosine), self.binary(Op::Mul, eta, eta));
        let minus_sine2 = self.binary(Op::Sub, cosine2, one);
        let k = self.apply(Op::MulAdd, [eta2, minus_sine2, one]);
        let (root, is_reflected) = (self.unary(Op::Sqrt, k), self.binary(Op::Less, k, zero));
        let along_normal = self.apply(Op::MulAdd, [eta, cosine, root]);
        let (ahead, bend) = (self.map(Op::Mul, incident, &[eta]), self.map(Op::Mul, normal, &[along_normal]));
        self.map(Op::Sub, &ahead, &bend).into_iter().map(|it| self.select(is_reflected, zero, it)).collect()
    }

    /// By Laplace's expansion.
    fn determinant(&mut self, matrix: &[Id], size: usize) -> Id {
        if size == 1 {
            return matrix[0];
        }
        let cofactors: Vec<_> = (0..size).map(|row| self.cofactor(matrix, size, 0, row)).collect();
        self.dot(&matrix[..size], &cofactors)
    }

    fn cofactor(&mut self, matrix: &[Id], size: usize, column: usize, row: usize) -> Id {
        let kept = (0..matrix.len()).filter(|at| at / size != column && at % size != row);
        let minor = self.determinant(&kept.map(|at| matrix[at]).collect::<Vec<_>>(), size - 1);
        if (column + row) % 2 == 1 { self.unary(Op::Neg, minor) } else { minor }
    }
}

/// Three operands, by repeating the last.
fn pad(operands: &[Id]) -> [Id; 3] {
    [0, 1, 2].map(|index| operands[index.min(operands.len() - 1)])
}

fn transpose(matrix: &[Id], rows: usize) -> Vec<Id> {
    (0..rows).flat_map(|row| matrix.iter().skip(row).step_by(rows).copied()).collect()
}
