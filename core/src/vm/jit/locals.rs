//! Gives each register one of a few local variables.
//!
//! An engine's first, quick compiler puts every local on the host's stack, so the fewer there are,
//! the deeper compiled code can recurse. Two registers share a local if their lives do not overlap.

use super::form::{Micro, Register, Routine, Word};

pub struct Locals {
    /// The word of each local, parameters first.
    pub words: Vec<Word>,
    of_register: Vec<u32>,
}

/// From where in the code a register is first named, to where it is last needed.
#[derive(Clone, Copy)]
struct Life {
    register: Register,
    start: usize,
    end: usize,
}

impl Locals {
    pub fn new(routine: &Routine) -> Locals {
        let lives = lives(routine);
        let size = lives.iter().map(|life| life.register.number as usize + 1).max().unwrap_or(0);
        let mut locals = Locals { words: Vec::new(), of_register: vec![0; size] };
        let mut busy_until: Vec<usize> = Vec::new();
        for Life { register, start, end } in lives {
            let is_free =
                |&local: &usize| busy_until[local] < start && locals.words[local] == register.word;
            let local = (0..busy_until.len()).find(is_free).unwrap_or_else(|| {
                locals.words.push(register.word);
                busy_until.push(0);
                locals.words.len() - 1
            });
            busy_until[local] = end;
            locals.of_register[register.number as usize] = local as u32;
        }
        locals
    }

    pub fn of(&self, register: Register) -> u32 {
        self.of_register[register.number as usize]
    }
}

/// In order of their starts.
fn lives(routine: &Routine) -> Vec<Life> {
    let parameter = |number| Register { number: number as u32, word: Word::I64 };
    let mut lives: Vec<Life> = (0..routine.parameters)
        .map(|number| Life { register: parameter(number), start: 0, end: usize::MAX })
        .collect();
    let mut life_of: Vec<Option<usize>> = (0..lives.len()).map(Some).collect();
    // Where each open block started, if it is a loop.
    let mut open: Vec<Option<usize>> = Vec::new();

    for (here, micro) in routine.code.iter().enumerate() {
        match micro {
            Micro::Loop(_) => open.push(Some(here)),
            Micro::Block(_) | Micro::If => open.push(None),
            Micro::End => {
                // What comes into a loop from before it is needed again on the next turn.
                let Some(start) = open.pop().flatten() else { continue };
                for life in lives.iter_mut().filter(|life| life.start < start && life.end > start) {
                    life.end = life.end.max(here);
                }
            }
            _ => {}
        }
        let exit = if let Micro::LeaveIf(exit) = *micro { Some(exit) } else { None };
        let exits = std::iter::successors(exit, |&exit| routine.exits[exit].then);
        for micro in exits.flat_map(|exit| &routine.exits[exit].code).chain([micro]) {
            let (Micro::Get(register) | Micro::Set(register)) = *micro else { continue };
            let number = register.number as usize;
            life_of.resize(life_of.len().max(number + 1), None);
            let life = *life_of[number].get_or_insert_with(|| {
                lives.push(Life { register, start: here, end: here });
                lives.len() - 1
            });
            lives[life].end = lives[life].end.max(here);
        }
    }
    lives
}
