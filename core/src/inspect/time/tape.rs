//! What a run takes from outside, kept so that other runs can take the same.

use std::cell::RefCell;
use std::rc::Rc;

use crate::{Input, InputBuffer};

/// A run and its replays each read the tape with a [`Playhead`]. Whichever is furthest on gets its
/// answers from outside, and the tape keeps them for the others.
#[derive(Clone)]
pub struct Tape(Rc<RefCell<Recording>>);

struct Recording {
    unread: InputBuffer,
    lines: Vec<Input>,
    /// What a person typed, each with the number of lines that had been read before.
    echoes: Vec<(usize, Vec<u8>)>,
    clock: Box<dyn FnMut() -> f64>,
    /// Each with the number of readings up to the last that gave it. A program that waits on the
    /// clock reads it far more often than it changes.
    readings: Vec<(f64, u64)>,
    /// The first seed that the run is given. The others count up from it, so they take no room.
    first_seed: u64,
}

pub struct Playhead {
    tape: Tape,
    lines: usize,
    echoes: usize,
    readings: u64,
    /// Where the last reading is in the recording.
    entry: usize,
    seeds: u64,
}

impl Tape {
    /// `clock` gives the seconds used so far.
    pub fn new(clock: impl FnMut() -> f64 + 'static) -> Tape {
        let (unread, lines, echoes, readings) = Default::default();
        let clock = Box::new(clock);
        Tape(Rc::new(RefCell::new(Recording {
            unread,
            lines,
            echoes,
            clock,
            readings,
            first_seed: 0,
        })))
    }

    /// Records the host's pick for `seed()`, before the run starts.
    pub fn pick_seed(&self, seed: u64) {
        self.0.borrow_mut().first_seed = seed;
    }

    /// Adds input. With `is_echoed`, a replay shows it among the output, where it was typed.
    pub fn supply(&self, bytes: &[u8], is_echoed: bool) {
        let recording = &mut *self.0.borrow_mut();
        recording.unread.push(bytes);
        if is_echoed {
            recording.echoes.push((recording.lines.len(), bytes.into()));
        }
    }

    pub fn end_input(&self) {
        self.0.borrow_mut().unread.end();
    }

    pub fn playhead(&self) -> Playhead {
        Playhead { tape: self.clone(), lines: 0, echoes: 0, readings: 0, entry: 0, seeds: 0 }
    }
}

impl Playhead {
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    pub fn read_line(&mut self) -> Input {
        let recording = &mut *self.tape.0.borrow_mut();
        if self.lines == recording.lines.len() {
            match recording.unread.read_line() {
                line @ Input::Line(_) => recording.lines.push(line),
                // The end stays the end, so it needs no recording.
                no_line => return no_line,
            }
        }
        self.lines += 1;
        recording.lines[self.lines - 1].clone()
    }

    pub fn clock(&mut self) -> f64 {
        let Recording { clock, readings, .. } = &mut *self.tape.0.borrow_mut();
        self.readings += 1;
        if readings.last().is_none_or(|&(_, count)| count < self.readings) {
            let seconds = clock();
            readings.pop_if(|(last, _)| *last == seconds);
            readings.push((seconds, self.readings));
        }
        self.entry += usize::from(readings[self.entry].1 < self.readings);
        readings[self.entry].0
    }

    pub fn seed(&mut self) -> u64 {
        self.seeds += 1;
        self.tape.0.borrow().first_seed.wrapping_add(self.seeds - 1)
    }

    /// Something that was typed for the line that is to be read next.
    pub(super) fn next_echo(&mut self) -> Option<Vec<u8>> {
        let recording = self.tape.0.borrow();
        let (_, text) =
            recording.echoes.get(self.echoes).filter(|(line, _)| *line <= self.lines)?;
        self.echoes += 1;
        Some(text.clone())
    }
}
