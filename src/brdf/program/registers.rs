//! From the graph to a flat register program, by linear scan (Poletto and Sarkar, "Linear Scan Register
//! Allocation", 1999).

use super::graph::{Graph, Id, Node};
use super::op::Op;
use crate::brdf::error::Fault;
use crate::brdf::inputs::Input;
use crate::brdf::limits;

/// One operation on registers. For [`Op::Repeat`], `to` is the instruction to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub to: u16,
    pub from: [u16; 3],
}

/// What the interpreter runs.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Registers to fill first, with these bits.
    pub(super) constants: Vec<(u16, u32)>,
    /// Registers to fill first, with these inputs.
    pub(super) inputs: Vec<(u16, Input)>,
    pub(super) instructions: Vec<Instruction>,
    /// Where the results are left.
    pub(super) outputs: Vec<u16>,
}

impl Program {
    /// The program that computes `outputs` and nothing else.
    pub fn new(graph: &Graph, outputs: &[Id]) -> Result<Self, Fault> {
        let live = graph.live(outputs);
        if live.len() > limits::OPERATIONS {
            let most = limits::OPERATIONS;
            return Err(Fault::whole(format!(
                "with every call written out, it is past the limit of {most} operations"
            )));
        }
        let mut expiring = vec![Vec::new(); graph.nodes.len()];
        for (id, last) in live.iter().zip(last_uses(graph, &live, outputs)) {
            expiring.get_mut(last).into_iter().for_each(|ids| ids.push(*id));
        }
        let (mut program, mut register) = (Self::default(), vec![0; graph.nodes.len()]);
        let (mut count, mut free, mut loop_starts) = (0, Vec::new(), Vec::new());
        for &id in live.iter().filter(|id| is_preloaded(graph.nodes[**id])) {
            register[id] = count;
            match graph.nodes[id] {
                Node::Input(input) => program.inputs.push((count, input)),
                _ => program.constants.extend(graph.bits(id).map(|bits| (count, bits))),
            }
            count += 1;
        }
        for &id in &live {
            // An instruction reads before it writes, so its result may take an operand's register.
            free.extend(expiring[id].iter().map(|id| register[*id]));
            let (op, operands) = match graph.nodes[id] {
                Node::Apply(op, operands) => (op, operands),
                Node::Carried { first, .. } => (Op::Copy, [first; 3]),
                Node::LoopStart => {
                    loop_starts.push(program.instructions.len() as u16);
                    continue;
                }
                Node::LoopEnd { carried, .. } => {
                    let copy = |(to, from): (Id, Id)| Instruction {
                        op: Op::Copy,
                        to: register[to],
                        from: [register[from]; 3],
                    };
                    program.instructions.extend(graph.updates(id, &live).into_iter().map(copy));
                    let to = loop_starts.pop().unwrap_or_default();
                    program.instructions.push(Instruction { op: Op::Repeat, to, from: [register[carried]; 3] });
                    continue;
                }
                Node::Constant(_) | Node::Input(_) => continue,
            };
            register[id] = free.pop().unwrap_or_else(|| {
                count += 1;
                count - 1
            });
            program.instructions.push(Instruction { op, to: register[id], from: operands.map(|id| register[id]) });
        }
        if usize::from(count) > limits::NUMBERS {
            return Err(Fault::whole(format!("it is past the limit of {} numbers held at one time", limits::NUMBERS)));
        }
        program.outputs = outputs.iter().map(|id| register[*id]).collect();
        Ok(program)
    }

    /// Every input that affects a result.
    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.inputs.iter().map(|(_, input)| *input)
    }

    /// How many instructions it has.
    pub fn length(&self) -> usize {
        self.instructions.len()
    }
}

fn is_preloaded(node: Node) -> bool {
    matches!(node, Node::Constant(_) | Node::Input(_))
}

/// For each of the `live` nodes, the node after which its register is free; past the end if it never is.
fn last_uses(graph: &Graph, live: &[Id], outputs: &[Id]) -> Vec<Id> {
    let mut last = vec![Id::MAX; graph.nodes.len()];
    for &id in live {
        match graph.nodes[id] {
            Node::Apply(_, operands) => operands.into_iter().for_each(|operand| last[operand] = id),
            Node::Carried { first, .. } => last[first] = id,
            Node::LoopEnd { carried, start } => {
                graph.updates(id, live).into_iter().for_each(|(to, from)| (last[to], last[from]) = (id, id));
                last[carried] = id;
                // What comes from outside the loop is needed again on the next turn.
                for &outer in live.iter().filter(|it| **it < start || is_preloaded(graph.nodes[**it])) {
                    if (start..id).contains(&last[outer]) {
                        last[outer] = id;
                    }
                }
            }
            Node::Constant(_) | Node::Input(_) | Node::LoopStart => {}
        }
    }
    outputs.iter().for_each(|id| last[*id] = Id::MAX);
    live.iter().map(|id| last[*id]).collect()
}
