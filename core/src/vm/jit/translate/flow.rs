//! Jumps and loops: laying the blocks out, and making what is known agree where paths meet.
//!
//! Where forward paths meet, a slot that differs between them gets a new register, which each path
//! sets on its way. A loop's head is translated before the paths back to it are seen, so it assumes
//! that the loop changes no slot. When a path back shows otherwise, the translation starts again.

use super::{Refusal, Translator};
use crate::bytecode::{OperandKind, Slot};
use crate::vm::jit::form::{Micro, Target};
use crate::vm::jit::graph::Graph;
use crate::vm::jit::guess::{Guess, Subject};
use crate::vm::jit::known::{Holder, Knowledge, Known, Type};

const MOST_INSTRUCTIONS: usize = 3000;
const TOO_LONG: Refusal = "it is too long";

/// The end of a block or the start of a loop, and the paths that lead there.
#[derive(Default)]
pub struct Join {
    paths: Vec<Path>,
    /// For a loop: what holds at its head.
    head: Option<Knowledge>,
}

struct Path {
    knowledge: Knowledge,
    /// Where its jump is in the code, and what is to be done just before that.
    jump: usize,
    moves: Vec<Micro>,
}

/// One function's blocks, as they are being laid out.
pub struct Layout {
    graph: Graph,
    /// For each block, how to jump to it from here. `None` if it is left to the interpreter.
    targets: Vec<Option<Target>>,
}

impl Translator<'_> {
    /// Translates the present activation's function: all of it from 0, or else the loop at `entry`.
    pub(super) fn function_from(&mut self, entry: u32) {
        let graph = Graph::new(&self.activation.function.code, entry);
        let mut layout = Layout { targets: vec![None; graph.blocks.len()], graph };
        let graph = &layout.graph;
        if entry == 0 {
            let length = graph.blocks.iter().map(|block| block.instructions.len()).sum::<usize>();
            if length > MOST_INSTRUCTIONS {
                return self.refusal = Some(TOO_LONG);
            }
            self.blocks_in(&mut layout, None);
        } else if !graph.blocks[0].is_loop_head {
            self.refusal = Some("its jump back is not part of a plain loop");
        } else if graph.instructions_of_loop(0).count() > MOST_INSTRUCTIONS {
            self.refusal = Some(TOO_LONG);
        } else {
            self.whole_loop(&mut layout, 0);
        }
    }

    /// Translates the blocks and loops that are directly inside a loop, or inside none.
    fn blocks_in(&mut self, layout: &mut Layout, around: Option<usize>) {
        let blocks = &layout.graph.blocks;
        let inside = (0..blocks.len()).filter(|&block| blocks[block].around == around);
        let members: Vec<usize> = around.into_iter().chain(inside).collect();
        // Each member follows the end of a Wasm block, which opens before all the earlier ones.
        for &member in members[1..].iter().rev() {
            layout.targets[member] = Some(self.open_block());
        }
        for (number, &member) in members.iter().enumerate() {
            if let Some(target) = layout.targets[member].take_if(|_| number > 0) {
                self.close_block(target);
            }
            if !self.is_reachable {
                continue;
            }
            if layout.graph.blocks[member].is_loop_head && Some(member) != around {
                self.whole_loop(layout, member);
            } else {
                self.basic_block(layout, member);
            }
        }
    }

    fn basic_block(&mut self, layout: &Layout, block: usize) {
        for instruction in &layout.graph.blocks[block].instructions {
            self.move_to(instruction.position as u32);
            self.end = instruction.end() as u32;
            self.emit(&[], Micro::Origin(self.origin()));
            self.instruction(instruction, layout);
            if !self.is_reachable {
                return;
            }
        }
        self.go_to(layout, self.end);
    }

    #[inline(never)]
    fn whole_loop(&mut self, layout: &mut Layout, head: usize) {
        let (function, start) = (self.activation.function, layout.graph.blocks[head].start);
        self.move_to(start);
        self.emit(&[], Micro::Origin(self.origin()));
        self.drop_from(Slot(function.code.place(start).height));
        self.knowledge.records.clear();
        let keeps_layouts = self.guess(Subject::LayoutsInLoop).is_some();
        self.knowledge.runs.retain(|_| keeps_layouts);

        // One test before the loop spares one on every turn.
        let operands = layout.graph.instructions_of_loop(head).flat_map(|it| it.operands());
        let mut named: Vec<bool> = vec![false; self.knowledge.slots.len()];
        for (_, position) in operands.filter(|(kind, _)| *kind == OperandKind::Slot) {
            named
                .get_mut(usize::from(function.code.units[position]))
                .into_iter()
                .for_each(|it| *it = true);
        }
        for (slot, is_named) in named.into_iter().enumerate() {
            let Some(known) = self.knowledge.slots[slot].clone() else { continue };
            let is_worth_it = known.likely().is_number()
                || known.likely() == Type::Record && !self.changes_in_loop(slot);
            if let Some(guess) = self.guess(Subject::TypeInLoop(slot))
                && is_named
                && is_worth_it
                && known.proved.is_vague()
            {
                self.note("guessed: the loop's variables keep their types");
                self.require(&known, known.likely(), Some(guess));
            }
            if is_named && keeps_layouts && !self.changes_in_loop(slot) {
                self.measure_run(Slot(slot as u16));
            }
        }

        for slot in 0..self.knowledge.slots.len() {
            let known = self.knowledge.slots[slot].clone();
            let Some(known) = known.filter(|_| self.changes_in_loop(slot)) else { continue };
            let stays = known.proved.is_number() && self.guess(Subject::TypeInLoop(slot)).is_some();
            let proved = if stays { known.proved } else { Type::Any };
            let register = self.keep(known.as_word(proved.word()));
            self.knowledge.slots[slot] =
                Some(Known::register(register, proved, known.best_example()));
        }

        let target = Target(self.joins.len());
        self.joins.push(Join { paths: Vec::new(), head: Some(self.knowledge.clone()) });
        layout.targets[head] = Some(target);
        self.emit(&[], Micro::Loop(target));
        self.blocks_in(layout, Some(head));
        self.emit(&[], Micro::End);
        layout.targets[head] = None;
    }

    /// For the loop that starts at the present position.
    fn changes_in_loop(&self, slot: usize) -> bool {
        self.findings.wrong.contains(&self.loop_guess(Subject::ConstantInLoop(slot)))
    }

    fn loop_guess(&self, subject: Subject) -> Guess {
        Guess::new(self.activation.function, self.position, subject)
    }

    /// Jumps to the instruction at `position`.
    #[inline(never)]
    pub(super) fn go_to(&mut self, layout: &Layout, position: u32) {
        let block = layout.graph.blocks.iter().position(|block| block.start == position);
        self.move_to(position);
        match block.and_then(|block| layout.targets[block]) {
            None => self.leave(),
            Some(target) => match self.joins[target.0].head.clone() {
                Some(head) => self.jump_to_head(target, &head),
                None => self.jump_forward(target),
            },
        }
    }

    /// Does `branch`, which must end by jumping away, if `condition` holds.
    #[inline(never)]
    pub(super) fn when(&mut self, condition: super::Expression, branch: &dyn Fn(&mut Self)) {
        let (knowledge, position, exits) =
            (self.knowledge.clone(), self.position, self.exits.clone());
        self.emit(&[condition], Micro::If);
        branch(self);
        self.emit(&[], Micro::End);
        (self.knowledge, self.position, self.exits) = (knowledge, position, exits);
        self.is_reachable = true;
    }

    pub(super) fn jump_forward(&mut self, target: Target) {
        let (knowledge, jump) =
            (std::mem::take(&mut self.knowledge), self.output.routine.code.len());
        self.joins[target.0].paths.push(Path { knowledge, jump, moves: Vec::new() });
        self.emit(&[], Micro::Jump(target));
        self.is_reachable = false;
    }

    #[inline(never)]
    fn jump_to_head(&mut self, target: Target, head: &Knowledge) {
        self.knowledge.slots.truncate(head.slots.len());
        if !head.runs.iter().all(|run| self.knowledge.runs.contains(run)) {
            self.findings.wrong.insert(self.loop_guess(Subject::LayoutsInLoop));
        }
        let (mut values, mut registers) = (Vec::new(), Vec::new());
        for (slot, assumed) in head.slots.iter().enumerate() {
            let Some(assumed) = assumed else { continue };
            let known = self.get(Slot(slot as u16));
            let is_on_stack =
                matches!(self.knowledge.slots.get(slot), Some(Some(it)) if it.is_on_stack);
            if known.holder == assumed.holder && (is_on_stack || !assumed.is_on_stack) {
                continue;
            }
            let (Holder::Register(register), true) = (assumed.holder, self.changes_in_loop(slot))
            else {
                self.findings.wrong.insert(self.loop_guess(Subject::ConstantInLoop(slot)));
                continue;
            };
            let guess = self.loop_guess(Subject::TypeInLoop(slot));
            if assumed.proved.is_number()
                && !known.proved.is_vague()
                && known.proved != assumed.proved
            {
                self.findings.wrong.insert(guess);
            }
            self.require(&known, assumed.proved, Some(guess));
            values.push(known.as_word(register.word));
            registers.push(register);
        }
        // All are read before any is set, since one's new value may be another's old one.
        values.into_iter().for_each(|value| self.output.routine.code.extend(value.code));
        registers.into_iter().rev().for_each(|register| self.emit(&[], Micro::Set(register)));
        self.emit(&[], Micro::Jump(target));
        self.is_reachable = false;
    }

    #[inline(never)]
    pub(super) fn open_block(&mut self) -> Target {
        let target = Target(self.joins.len());
        self.joins.push(Join::default());
        self.emit(&[], Micro::Block(target));
        target
    }

    /// Goes on with what is known on all the paths that have jumped to `target`.
    #[inline(never)]
    pub(super) fn close_block(&mut self, target: Target) {
        self.emit(&[], Micro::End);
        let mut paths = std::mem::take(&mut self.joins[target.0].paths);
        self.is_reachable = !paths.is_empty();
        let Some(first) = paths.first() else { return };
        let mut shared = first.knowledge.clone();
        for Path { knowledge, .. } in &paths[1..] {
            shared.slots.truncate(knowledge.slots.len());
            shared.records.retain(|record| knowledge.records.contains(record));
            shared.runs.retain(|run| knowledge.runs.contains(run));
            shared.room =
                (shared.room.0.min(knowledge.room.0), shared.room.1.min(knowledge.room.1));
        }
        for slot in 0..shared.slots.len() {
            shared.slots[slot] = self.merge(&mut paths, slot);
        }
        paths.iter_mut().for_each(|path| path.knowledge = Knowledge::default());
        (self.knowledge, self.joins[target.0].paths) = (shared, paths);
    }

    #[inline(never)]
    fn merge(&mut self, paths: &mut [Path], slot: usize) -> Option<Known> {
        let mut merged = paths[0].knowledge.slots[slot].clone()?;
        let mut differs = false;
        for path in &paths[1..] {
            let known = path.knowledge.slots[slot].as_ref()?;
            differs |= known.holder != merged.holder;
            if merged.best_example().is_blank() {
                merged.example = known.best_example();
            }
            merged.proved = merged.proved.or(known.proved);
            merged.is_on_stack &= known.is_on_stack;
        }
        if differs {
            let register = self.register(merged.proved.word());
            merged.holder = Holder::Register(register);
            for Path { knowledge, moves, .. } in paths {
                moves.extend(knowledge.slots[slot].as_ref()?.as_word(register.word).code);
                moves.push(Micro::Set(register));
            }
        }
        Some(merged)
    }

    /// Puts each path's moves before its jump.
    pub(super) fn write_moves(&mut self) {
        let code = std::mem::take(&mut self.output.routine.code);
        let mut moves: Vec<&[Micro]> = vec![&[]; code.len()];
        for path in self.joins.iter().flat_map(|join| &join.paths) {
            moves[path.jump] = &path.moves;
        }
        for (moves, micro) in moves.into_iter().zip(code) {
            self.output.routine.code.extend(moves);
            self.output.routine.code.push(micro);
        }
    }
}
