//! A model as scalar operations in static single assignment form. Branches have become selects; only loops remain.
//!
//! Constants are folded and common subexpressions shared as nodes are added.

use std::collections::HashMap;

use super::op::{Kind, Op};
use crate::brdf::inputs::Input;

/// A node's index, which stands for its value.
pub type Id = usize;

/// One step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(u32),
    Input(Input),
    /// Operands that the operation does not take repeat the last one.
    Apply(Op, [Id; 3]),
    /// A loop's variable (a φ node): `first` on entry, and `next` after each turn. These come just before the loop.
    Carried {
        first: Id,
        next: Id,
        end: Id,
    },
    LoopStart,
    /// Updates the variables from `carried` up to `start`, and goes round again while the first of them holds.
    LoopEnd {
        carried: Id,
        start: Id,
    },
}

/// Nodes in the order in which they run.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub kinds: Vec<Kind>,
    known: HashMap<(Node, Kind), Id>,
}

impl Graph {
    /// Adds a node that is never shared.
    pub fn push(&mut self, node: Node, kind: Kind) -> Id {
        self.nodes.push(node);
        self.kinds.push(kind);
        self.nodes.len() - 1
    }

    fn share(&mut self, node: Node, kind: Kind) -> Id {
        let id = *self.known.entry((node, kind)).or_insert(self.nodes.len());
        if id == self.nodes.len() { self.push(node, kind) } else { id }
    }

    /// Stops sharing what was computed since `start`, since a loop's values are out of scope after it.
    pub fn close_scope(&mut self, start: Id) {
        for id in start..self.nodes.len() {
            if matches!(self.nodes[id], Node::Apply(..)) {
                self.known.remove(&(self.nodes[id], self.kinds[id]));
            }
        }
    }

    pub fn constant(&mut self, bits: u32, kind: Kind) -> Id {
        self.share(Node::Constant(bits), kind)
    }

    pub fn float(&mut self, value: f32) -> Id {
        self.constant(value.to_bits(), Kind::Float)
    }

    pub fn int(&mut self, value: u32) -> Id {
        self.constant(value, Kind::Int)
    }

    pub fn truth(&mut self, value: bool) -> Id {
        self.constant(f32::from(value).to_bits(), Kind::Bool)
    }

    pub fn input(&mut self, input: Input) -> Id {
        self.share(Node::Input(input), if input == Input::Enabled { Kind::Bool } else { Kind::Float })
    }

    /// A constant's bits.
    pub fn bits(&self, id: Id) -> Option<u32> {
        if let Node::Constant(bits) = self.nodes[id] { Some(bits) } else { None }
    }

    /// A constant float or truth value.
    pub fn value(&self, id: Id) -> Option<f32> {
        self.bits(id).map(f32::from_bits)
    }

    pub fn unary(&mut self, op: Op, a: Id) -> Id {
        self.apply(op, [a; 3])
    }

    pub fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        self.apply(op, [a, b, b])
    }

    /// `op` of `a` and a float.
    pub fn with(&mut self, op: Op, a: Id, b: f32) -> Id {
        let b = self.float(b);
        self.binary(op, a, b)
    }

    pub fn select(&mut self, condition: Id, yes: Id, no: Id) -> Id {
        self.apply(Op::Select, [condition, yes, no])
    }

    /// `a` and not `b`.
    pub fn unless(&mut self, a: Id, b: Id) -> Id {
        let not_b = self.unary(Op::Not, b);
        self.binary(Op::And, a, not_b)
    }

    pub fn apply(&mut self, op: Op, operands @ [a, b, c]: [Id; 3]) -> Id {
        let kind = op.kind(self.kinds[c]);
        if let [Some(i), Some(j), Some(k)] = operands.map(|id| self.bits(id))
            && op != Op::Fetch
        {
            return self.constant(op.apply([i, j, k]), kind);
        }
        match (op, self.value(a), self.value(b)) {
            (Op::Select, Some(0.0), _) => c,
            (Op::Select, Some(_), _) => b,
            (Op::Select, ..) if b == c => b,
            (Op::Add | Op::Sub | Op::Or, _, Some(0.0)) | (Op::Mul | Op::Div | Op::And, _, Some(1.0)) => a,
            (Op::Add | Op::Or, Some(0.0), _) | (Op::Mul | Op::And, Some(1.0), _) => b,
            (Op::And, Some(0.0), _) | (Op::Or, Some(1.0), _) => a,
            (Op::And, _, Some(0.0)) | (Op::Or, _, Some(1.0)) => b,
            // WGSL refuses a constant divisor of 0.
            (Op::Div, _, Some(zero @ 0.0)) => self.with(Op::Mul, a, zero.recip()),
            (Op::SignedDiv | Op::UnsignedDiv, ..) if self.bits(b) == Some(0) => a,
            (Op::Pow, _, Some(power)) if power.fract() == 0.0 && power.abs() <= 16.0 => {
                self.whole_power(a, power as i32)
            }
            _ => self.share(Node::Apply(op, operands), kind),
        }
    }

    /// By repeated squaring.
    fn whole_power(&mut self, base: Id, power: i32) -> Id {
        let one = self.float(1.0);
        if power < 0 {
            let positive = self.whole_power(base, -power);
            return self.binary(Op::Div, one, positive);
        }
        if power == 0 {
            return one;
        }
        let root = self.whole_power(base, power / 2);
        let square = self.binary(Op::Mul, root, root);
        if power % 2 == 1 { self.binary(Op::Mul, square, base) } else { square }
    }

    /// The nodes that `outputs` depend on, in order.
    pub fn live(&self, outputs: &[Id]) -> Vec<Id> {
        let (mut is_live, mut waiting) = (vec![false; self.nodes.len()], outputs.to_vec());
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut is_live[id], true) {
                match self.nodes[id] {
                    Node::Apply(_, operands) => waiting.extend(operands),
                    Node::Carried { first, next, end } => waiting.extend([first, next, end]),
                    Node::LoopEnd { carried, start } => waiting.extend([carried, start]),
                    Node::Constant(_) | Node::Input(_) | Node::LoopStart => {}
                }
            }
        }
        (0..self.nodes.len()).filter(|id| is_live[*id]).collect()
    }

    /// The `live` variables of the loop that ends at `end`, each with its next value.
    pub fn updates(&self, end: Id, live: &[Id]) -> Vec<(Id, Id)> {
        let Node::LoopEnd { carried, start } = self.nodes[end] else { return Vec::new() };
        let update = |id: Id| match self.nodes[id] {
            Node::Carried { next, .. } if next != id && live.binary_search(&id).is_ok() => Some((id, next)),
            _ => None,
        };
        (carried..start).filter_map(update).collect()
    }
}
