//! The steps of a Prolog query, which are its ports: where each is in the program, and its story.

use std::rc::Rc;

use super::story::code;
use crate::Vm;
use crate::bytecode::{Site, Source, Span};
use crate::heap::{Data, Gc, Next};
use crate::inspect::logic::{data_of, query_in};
use crate::logic::machine::{Binding, Event, Port};

/// So many Prolog texts are remembered with their places.
const REMEMBERED: usize = 16;

/// A file, and the offset in it at which a text starts.
type Origin = Option<(Rc<Source>, u32)>;

/// The files of the program that the run has met, in which Prolog texts are looked for.
#[derive(Default)]
pub struct Texts {
    files: Vec<Rc<Source>>,
    /// The newest is last.
    origins: Vec<(Rc<str>, Origin)>,
}

/// The port that a run is paused at.
pub struct PortStep {
    pub query: Gc<Data>,
    /// How many calls of Prolog it is inside. A head counts as inside its goal.
    pub depth: usize,
    /// Absent if the goal was not written in a file of the program.
    pub site: Option<Site>,
}

/// Reads the port that the running native function has come to, and the offset of its `solve`.
fn at_port<T>(vm: &Vm, read: impl FnOnce(Gc<Data>, &Event, u32) -> T) -> Option<T> {
    if vm.stack.next != Next::Continuation {
        return None;
    }
    // The iterator holds its query, and `consult` has its work in its first slot.
    let slots = &vm.stack.values[vm.stack.base..vm.stack.top];
    let data = slots.iter().take(2).find_map(|&value| data_of(value))?;
    let query = query_in(&data)?;
    let watch = query.watch.as_ref()?;
    Some(read(data, watch.event.as_ref()?, watch.made_at))
}

pub fn depth(vm: &Vm) -> usize {
    at_port(vm, |_, event, _| depth_of(event)).unwrap_or(0)
}

fn depth_of(event: &Event) -> usize {
    event.depth as usize + usize::from(event.port == Port::Match)
}

pub fn story(vm: &Vm) -> Option<String> {
    at_port(vm, |_, event, _| {
        let port = match event.port {
            Port::Call => "Call: ",
            Port::Match => "Match: ",
            Port::Exit => "Exit: ",
            Port::Redo => "Redo: ",
            Port::Fail => "Fail: ",
            Port::Throw => "Throw: ",
        };
        let end = if event.is_frame_gone { ", as it was called." } else { "." };
        let mut story = [port, &code(event.goal.as_bytes(), 80), end].concat();
        for (verb, bindings) in [(" Undid ", &event.undone), (" Bound ", &event.bound)] {
            for (number, Binding { variable, value }) in bindings.iter().enumerate() {
                story += if number == 0 { verb } else { ", " };
                story += &code([variable, " = ", value].concat().as_bytes(), 48);
            }
            story += if bindings.is_empty() { "" } else { "." };
        }
        story
    })
}

impl Texts {
    pub fn meet(&mut self, file: &Rc<Source>) {
        if !self.files.iter().any(|known| known.name == file.name) {
            self.files.push(file.clone());
        }
    }

    pub fn port(&mut self, vm: &Vm) -> Option<PortStep> {
        at_port(vm, |query, event, made_at| {
            let site = event.site.as_ref().and_then(|site| {
                let (source, offset) = self.origin(&site.source, made_at)?;
                let span = Span { start: offset + site.goal.start, end: offset + site.goal.end };
                Some(Site { source, span })
            });
            PortStep { query, depth: depth_of(event), site }
        })
    }

    fn origin(&mut self, text: &Rc<str>, near: u32) -> Origin {
        let known = self.origins.iter().position(|(known, _)| Rc::ptr_eq(known, text));
        let origin = match known {
            Some(position) => self.origins.remove(position).1,
            None => (self.files.iter())
                .find_map(|file| Some((file.clone(), find(&file.text, text.as_bytes(), near)?))),
        };
        if self.origins.len() == REMEMBERED {
            self.origins.remove(0);
        }
        self.origins.push((text.clone(), origin.clone()));
        origin
    }
}

/// Where `text` is the whole file, or the whole of a literal, which in Ten has no escapes. Of several,
/// it is the first from `near` on, or else the last.
fn find(file: &[u8], text: &[u8], near: u32) -> Option<u32> {
    let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'' | b'|');
    let mut found = (file == text).then_some(0);
    for (start, quoted) in (1..).zip(file.windows(text.len() + 2)) {
        if is_quote(&quoted[0])
            && quoted[0] == quoted[text.len() + 1]
            && quoted[1..].starts_with(text)
        {
            found = Some(start);
            if start >= near {
                break;
            }
        }
    }
    found
}
