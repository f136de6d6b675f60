//! Writes the graph as one WGSL function. None of the user's text reaches the graphics driver, and the GPU runs the
//! very operations, loop bounds included, that the CPU does.

use super::graph::{Graph, Id, Node};
use super::op::{Kind, Op};
use crate::brdf::inputs::{Field, Input};
use crate::brdf::limits;

/// What a shader needs once, however many models it holds.
pub const PRELUDE: &str = include_str!("../../../assets/shaders/model.wgsl");

/// `fn {prefix}bracket`, which returns `outputs`.
pub fn write(graph: &Graph, outputs: &[Id; 3], prefix: &str, has_table: bool) -> String {
    let table = if has_table { ", table: texture_2d<f32>" } else { "" };
    let mut lines = vec![format!(
        "fn {prefix}bracket(l: vec3f, v: vec3f, n: vec3f, x: vec3f, y: vec3f, material: ModelMaterial, \
         parameters: array<vec4f, {}>{table}) -> vec3f {{",
        limits::PARAMETERS
    )];
    let (live, name) = (graph.live(outputs), |id| operand(graph, id));
    for &id in &live {
        match graph.nodes[id] {
            Node::Constant(_) => {}
            Node::Input(input) => lines.insert(1, format!("let t{id} = {};", read(input))),
            Node::Apply(op, operands) => {
                let is_plain_power = op == Op::Pow && is_never_negative(graph, operands[0], 4);
                let form = if is_plain_power { "model_pow_positive(#a, #b)" } else { form(op) };
                let [a, b, c] = operands.map(name);
                lines.push(format!("let t{id} = {};", form.replace("#a", &a).replace("#b", &b).replace("#c", &c)));
            }
            Node::Carried { first, .. } => lines.push(format!("var t{id} = {};", name(first))),
            Node::LoopStart => lines.push("loop {".to_owned()),
            Node::LoopEnd { carried, .. } => {
                lines.extend(graph.updates(id, &live).into_iter().map(|(to, from)| format!("t{to} = {};", name(from))));
                lines.push(format!("if !t{carried} {{ break; }} }}"));
            }
        }
    }
    lines.push(format!("return vec3f({});\n}}\n", outputs.map(name).join(", ")));
    lines.join("\n")
}

fn read(input: Input) -> String {
    let axis = |index: u8| ["x", "y", "z"][usize::from(index)];
    match input {
        Input::Direction(which, part) => format!("{}.{}", ["l", "v", "n", "x", "y"][usize::from(which)], axis(part)),
        Input::Material(field, part) => match Field::ALL[usize::from(field)] {
            field if field.is_color() => format!("material.{}.{}", field.name(), axis(part)),
            field => format!("material.{}", field.name()),
        },
        Input::Parameter(index, part) => format!("parameters[{index}].{}", axis(part)),
        Input::Enabled => "true".to_owned(),
    }
}

fn operand(graph: &Graph, id: Id) -> String {
    let Some(bits) = graph.bits(id) else { return format!("t{id}") };
    match (graph.kinds[id], f32::from_bits(bits)) {
        (Kind::Int, _) => format!("{bits}u"),
        (Kind::Bool, _) => (bits != 0).to_string(),
        (Kind::Float, value) if value.is_finite() => format!("({value:e}f)"),
        (Kind::Float, _) => format!("model_float({bits}u)"),
    }
}

/// Whether that can be told from the last `depth` operations.
fn is_never_negative(graph: &Graph, id: Id, depth: usize) -> bool {
    let holds = |id| depth > 0 && is_never_negative(graph, id, depth - 1);
    match graph.nodes[id] {
        Node::Constant(bits) => f32::from_bits(bits) >= 0.0,
        Node::Apply(Op::Abs | Op::Sqrt | Op::InverseSqrt | Op::Exp | Op::Exp2, _) => true,
        Node::Apply(Op::Max, [a, b, _]) => holds(a) || holds(b),
        Node::Apply(Op::Min | Op::Add | Op::Mul, [a, b, _]) => holds(a) && holds(b),
        _ => false,
    }
}

/// Every integer is a `u32`.
fn form(op: Op) -> &'static str {
    match op {
        Op::Copy | Op::Repeat => "#a",
        Op::Select => "select(#c, #b, #a)",
        Op::Add | Op::IntAdd => "#a + #b",
        Op::Sub | Op::IntSub => "#a - #b",
        Op::Mul | Op::IntMul => "#a * #b",
        Op::Div | Op::UnsignedDiv => "#a / #b",
        Op::MulAdd => "#a * #b + #c",
        Op::Neg => "-#a",
        Op::Abs => "abs(#a)",
        Op::Min => "min(#a, #b)",
        Op::Max => "max(#a, #b)",
        Op::Sqrt => "sqrt(#a)",
        Op::InverseSqrt => "inverseSqrt(#a)",
        Op::Exp => "exp(#a)",
        Op::Exp2 => "exp2(#a)",
        Op::Log => "log(#a)",
        Op::Log2 => "log2(#a)",
        Op::Pow => "model_pow(#a, #b)",
        Op::Floor => "floor(#a)",
        Op::Trunc => "trunc(#a)",
        Op::Round => "round(#a)",
        Op::Sin => "sin(#a)",
        Op::Cos => "cos(#a)",
        Op::Tan => "tan(#a)",
        Op::Asin => "model_asin(#a)",
        Op::Acos => "model_acos(#a)",
        Op::Atan2 => "model_atan2(#a, #b)",
        Op::Less | Op::UnsignedLess => "#a < #b",
        Op::LessEqual => "#a <= #b",
        Op::Equal | Op::IntEqual => "#a == #b",
        Op::And | Op::BitAnd => "#a & #b",
        Op::Or | Op::BitOr => "#a | #b",
        Op::Not => "!#a",
        Op::BitXor => "#a ^ #b",
        Op::SignedDiv => "u32(model_signed(#a) / model_signed(#b))",
        Op::ShiftLeft => "#a << (#b & 31u)",
        Op::SignedShiftRight => "u32(model_signed(#a) >> (#b & 31u))",
        Op::UnsignedShiftRight => "#a >> (#b & 31u)",
        Op::SignedLess => "model_signed(#a) < model_signed(#b)",
        Op::FloatToSigned => "u32(i32(#a))",
        Op::FloatToUnsigned => "u32(#a)",
        Op::SignedToFloat => "f32(model_signed(#a))",
        Op::UnsignedToFloat => "f32(#a)",
        Op::FloatToBits => "bitcast<u32>(#a)",
        Op::BitsToFloat => "bitcast<f32>(#a)",
        Op::Fetch => "model_fetch(table, #a)",
    }
}
