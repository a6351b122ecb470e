//! A function's bytecode as blocks and loops, since Wasm has no plain jumps.
//!
//! A *loop* is a head, and the blocks from which a way leads back to it without passing it. Signal
//! handlers that call each other can make a cycle that has two ways in. Its jump back is then not
//! counted as a loop's, and goes through the interpreter.

use crate::bytecode::{Code, Decoded, Opcode, OperandKind, decode};

pub struct Graph {
    /// Each comes before those that it jumps to, but for jumps back. The first is the entry.
    pub blocks: Vec<BasicBlock>,
}

pub struct BasicBlock {
    pub start: u32,
    pub instructions: Vec<Decoded>,
    pub is_loop_head: bool,
    /// The head of the innermost loop that it is in, not counting its own.
    pub around: Option<usize>,
}

/// Where the instruction may jump to.
pub fn jump_of(code: &Code, instruction: &Decoded) -> Option<u32> {
    let (kind, position) = instruction.operands().last()?;
    let distance = (kind == OperandKind::Jump).then(|| kind.load(&code.units[position..]))?;
    Some((instruction.end() as u32).wrapping_add(distance as u32))
}

fn falls_through(opcode: Opcode) -> bool {
    use Opcode::*;
    let jumps = matches!(
        opcode,
        Skip | Loop | MoveAndLoop | AddAndLoop | AddConstantAndLoop | SubtractConstantAndLoop
    );
    !jumps && !matches!(opcode, Return | ReturnConstant | ReturnNothing | EndScript)
}

impl Graph {
    /// The blocks that can be reached from `entry`.
    pub fn new(code: &Code, entry: u32) -> Graph {
        let mut blocks = split(code, entry);
        let number_of = |start| blocks.partition_point(|block| block.start < start);
        let successors: Vec<Vec<usize>> = (blocks.iter())
            .map(|block| {
                let Some(last) = block.instructions.last() else { return Vec::new() };
                let next = falls_through(last.opcode).then(|| last.end() as u32);
                next.into_iter().chain(jump_of(code, last)).map(number_of).collect()
            })
            .collect();
        let order = forward_order(&successors, number_of(entry));

        // From here on, a block's number is its place in that order.
        let mut rank = vec![0; blocks.len()];
        order.iter().enumerate().for_each(|(place, &block)| rank[block] = place);
        let mut predecessors = vec![Vec::new(); order.len()];
        for (from, &block) in order.iter().enumerate() {
            successors[block].iter().for_each(|&to| predecessors[rank[to]].push(from));
        }
        let take = |&block: &usize| BasicBlock {
            instructions: std::mem::take(&mut blocks[block].instructions),
            ..blocks[block]
        };
        let mut graph = Graph { blocks: order.iter().map(take).collect() };
        graph.find_loops(&predecessors);
        graph
    }

    /// Outer loops have earlier heads, so an inner loop is marked after them and has the last word.
    fn find_loops(&mut self, predecessors: &[Vec<usize>]) {
        let mut met_for = vec![usize::MAX; self.blocks.len()];
        for head in 0..self.blocks.len() {
            let mut pending: Vec<_> = predecessors[head].iter().filter(|&&it| it >= head).collect();
            let (mut members, mut is_loop) = (Vec::new(), !pending.is_empty());
            while is_loop && let Some(&block) = pending.pop() {
                // Going backwards, to get past the head is to find a second way in.
                is_loop = block >= head;
                if block != head && std::mem::replace(&mut met_for[block], head) != head {
                    members.push(block);
                    pending.extend(&predecessors[block]);
                }
            }
            if is_loop {
                self.blocks[head].is_loop_head = true;
                members.into_iter().for_each(|member| self.blocks[member].around = Some(head));
            }
        }
    }

    /// Is `block` the head of this loop, or anywhere inside it?
    pub fn is_in_loop(&self, block: usize, head: usize) -> bool {
        std::iter::successors(Some(block), |&block| self.blocks[block].around).any(|it| it == head)
    }

    pub fn instructions_of_loop(&self, head: usize) -> impl Iterator<Item = &Decoded> {
        let members = (head..self.blocks.len()).filter(move |&block| self.is_in_loop(block, head));
        members.flat_map(|block| &self.blocks[block].instructions)
    }
}

/// Cuts the code at `entry`, after each jump and where each lands.
fn split(code: &Code, entry: u32) -> Vec<BasicBlock> {
    let mut is_start = vec![false; code.units.len() + 1];
    (is_start[0], is_start[entry as usize]) = (true, true);
    for instruction in decode(&code.units) {
        let jump = jump_of(code, &instruction).inspect(|&to| is_start[to as usize] = true);
        is_start[instruction.end()] |= jump.is_some() || !falls_through(instruction.opcode);
    }
    let mut blocks: Vec<BasicBlock> = Vec::new();
    for instruction in decode(&code.units) {
        match blocks.last_mut() {
            Some(block) if !is_start[instruction.position] => block.instructions.push(instruction),
            _ => blocks.push(BasicBlock {
                start: instruction.position as u32,
                instructions: vec![instruction],
                is_loop_head: false,
                around: None,
            }),
        }
    }
    blocks
}

/// The reverse of the order in which a depth-first search finishes with the blocks.
fn forward_order(successors: &[Vec<usize>], entry: usize) -> Vec<usize> {
    let (mut order, mut is_met) = (Vec::new(), vec![false; successors.len()]);
    let mut path = vec![(entry, successors[entry].iter())];
    is_met[entry] = true;
    while let Some((block, unvisited)) = path.last_mut() {
        match unvisited.next_back() {
            Some(&next) if is_met[next] => {}
            Some(&next) => {
                is_met[next] = true;
                path.push((next, successors[next].iter()));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
