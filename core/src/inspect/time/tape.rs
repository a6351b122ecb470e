//! What a run takes from outside, kept so that other runs can take the same.

use std::cell::RefCell;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::{Input, InputBuffer};

/// A run and its replays each read the tape with a [`Playhead`]. Whichever is furthest on gets its
/// answers from outside, and the tape keeps them for the others.
#[derive(Clone)]
pub struct Tape(Rc<Whereabouts>);

enum Whereabouts {
    Here(RefCell<Recording>),
    /// Out of the reach of a checkpoint, which must not turn the tape back.
    Elsewhere(Box<Messenger>),
}

type Messenger = dyn Fn(&[u8]) -> Vec<u8>;

struct Recording {
    unread: InputBuffer,
    lines: Vec<Vec<u8>>,
    /// What a person typed, each with the number of lines that had been read before.
    echoes: Vec<(usize, Vec<u8>)>,
    clock: Box<dyn FnMut() -> f64>,
    /// Each with the number of readings up to the last that gave it. A program that waits on the
    /// clock reads it far more often than it changes.
    readings: Vec<(f64, u64)>,
    /// The first seed that the run is given. The others count up from it, so they take no room.
    first_seed: u64,
}

/// What a playhead asks for, by how many of the same kind it has had.
#[derive(Serialize, Deserialize)]
enum Request {
    Line(usize),
    Echo(usize),
    Reading(u64),
    Seed(u64),
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Line(Vec<u8>),
    End,
    /// There is no such thing yet.
    Pending,
    Echo(usize, Vec<u8>),
    Reading(f64, u64),
    Seed(u64),
}

pub struct Playhead {
    tape: Tape,
    lines: usize,
    echoes: usize,
    readings: u64,
    /// The last reading, and how many readings it is known to be good for.
    reading: (f64, u64),
    seeds: u64,
}

impl Tape {
    /// `clock` gives the seconds used so far.
    pub fn new(clock: impl FnMut() -> f64 + 'static) -> Tape {
        let (unread, lines, echoes, readings) = Default::default();
        let recording =
            Recording { unread, lines, echoes, clock: Box::new(clock), readings, first_seed: 0 };
        Tape(Rc::new(Whereabouts::Here(RefCell::new(recording))))
    }

    /// Records the host's pick for `seed()`, before the run starts.
    pub fn pick_seed(&self, seed: u64) {
        if let Whereabouts::Here(recording) = &*self.0 {
            recording.borrow_mut().first_seed = seed;
        }
    }

    /// Stands for another tape. `messenger` passes its argument to that one's [`serve`](Tape::serve).
    pub fn elsewhere(messenger: impl Fn(&[u8]) -> Vec<u8> + 'static) -> Tape {
        Tape(Rc::new(Whereabouts::Elsewhere(Box::new(messenger))))
    }

    pub fn serve(&self, request: &[u8]) -> Vec<u8> {
        let reply = postcard::from_bytes(request).map_or(Reply::End, |request| self.ask(request));
        postcard::to_allocvec(&reply).expect("a reply is plain data")
    }

    /// Adds input. With `is_echoed`, a replay shows it among the output, where it was typed.
    pub fn supply(&self, bytes: &[u8], is_echoed: bool) {
        let Whereabouts::Here(recording) = &*self.0 else { return };
        let recording = &mut *recording.borrow_mut();
        recording.unread.push(bytes);
        if is_echoed {
            recording.echoes.push((recording.lines.len(), bytes.into()));
        }
    }

    pub fn end_input(&self) {
        if let Whereabouts::Here(recording) = &*self.0 {
            recording.borrow_mut().unread.end();
        }
    }

    pub fn playhead(&self) -> Playhead {
        Playhead {
            tape: self.clone(),
            lines: 0,
            echoes: 0,
            readings: 0,
            reading: (0.0, 0),
            seeds: 0,
        }
    }

    fn ask(&self, request: Request) -> Reply {
        match &*self.0 {
            Whereabouts::Here(recording) => recording.borrow_mut().reply(request),
            Whereabouts::Elsewhere(messenger) => {
                let request = postcard::to_allocvec(&request).expect("a request is plain data");
                postcard::from_bytes(&messenger(&request)).unwrap_or(Reply::End)
            }
        }
    }
}

impl Recording {
    fn reply(&mut self, request: Request) -> Reply {
        match request {
            Request::Line(number) if number < self.lines.len() => {
                Reply::Line(self.lines[number].clone())
            }
            Request::Line(_) => match self.unread.read_line() {
                Input::Line(line) => Reply::Line(self.lines.push_mut(line).clone()),
                // The end stays the end, so it needs no recording.
                Input::End => Reply::End,
                Input::Pending => Reply::Pending,
            },
            Request::Echo(number) => match self.echoes.get(number) {
                Some((lines, text)) => Reply::Echo(*lines, text.clone()),
                None => Reply::Pending,
            },
            Request::Seed(number) => Reply::Seed(self.first_seed.wrapping_add(number)),
            Request::Reading(number) => {
                if self.readings.last().is_none_or(|&(_, count)| count <= number) {
                    let seconds = (self.clock)();
                    self.readings.pop_if(|(last, _)| *last == seconds);
                    self.readings.push((seconds, number + 1));
                    return Reply::Reading(seconds, number + 1);
                }
                let entry = self.readings.partition_point(|&(_, count)| count <= number);
                let (seconds, count) = self.readings[entry];
                Reply::Reading(seconds, count)
            }
        }
    }
}

impl Playhead {
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    pub fn read_line(&mut self) -> Input {
        match self.tape.ask(Request::Line(self.lines)) {
            Reply::Line(line) => {
                self.lines += 1;
                Input::Line(line)
            }
            Reply::Pending => Input::Pending,
            _ => Input::End,
        }
    }

    pub fn clock(&mut self) -> f64 {
        if self.readings >= self.reading.1
            && let Reply::Reading(seconds, count) = self.tape.ask(Request::Reading(self.readings))
        {
            self.reading = (seconds, count);
        }
        self.readings += 1;
        self.reading.0
    }

    pub fn seed(&mut self) -> u64 {
        self.seeds += 1;
        if let Reply::Seed(seed) = self.tape.ask(Request::Seed(self.seeds - 1)) { seed } else { 0 }
    }

    /// Something that was typed for the line that is to be read next.
    pub(super) fn next_echo(&mut self) -> Option<Vec<u8>> {
        let Reply::Echo(lines, text) = self.tape.ask(Request::Echo(self.echoes)) else {
            return None;
        };
        self.echoes += usize::from(lines <= self.lines);
        (lines <= self.lines).then_some(text)
    }
}
