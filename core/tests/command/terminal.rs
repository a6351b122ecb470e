//! The REPL on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty;

use crate::Folder;

/// Only so that a broken REPL fails the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(60);

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(folder: &Folder) -> Terminal {
        let near = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&near).and_then(|()| pty::unlockpt(&near)).unwrap();
        let name = pty::ptsname(&near, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let far = || rustix::fs::open(&name, flags, Mode::empty()).unwrap();
        let mut command = folder.command(&[]);
        let child = command.env("TERM", "xterm").stdin(far()).stdout(far()).stderr(far()).spawn();
        let keyboard = File::from(near);
        let mut display = keyboard.try_clone().unwrap();
        let (sender, screen) = mpsc::sync_channel(1);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = display.read(&mut buffer) {
                let _ = sender.send(buffer[..length].to_vec());
            }
        });
        let mut terminal =
            Terminal { child: child.unwrap(), keyboard, screen, unread: String::new() };
        terminal.expect("$ ");
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    #[track_caller]
    fn expect(&mut self, text: &str) {
        while !self.unread.contains(text) {
            let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", self.unread);
            };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
        self.unread = self.unread.split_once(text).unwrap().1.into();
    }

    /// Presses `keys` and Enter, and waits for `result` and the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, result: &str) {
        self.press(&format!("{keys}\r"));
        self.expect(&format!("{result}\r\n"));
        self.expect("$ ");
    }

    /// What the terminal does for Ctrl-C while no line is being edited.
    fn interrupt(&mut self) {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn lines_can_be_edited_completed_and_recalled_in_a_later_session() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder);
    terminal.enter("def quantity: 7", ": udf");
    terminal.enter("qua\t * 6", ": 42");
    terminal.enter(&format!("13{LEFT}2"), ": 123");
    terminal.enter("{ 1\r2 }", ": { 1, 2 }");
    terminal.press(CTRL_D);
    assert!(terminal.child.wait().unwrap().success());
    Terminal::open(&folder).enter(UP, ": { 1, 2 }");
}

#[test]
fn ctrl_c_drops_the_entry_being_typed() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder);
    terminal.press("( 1 +\r");
    terminal.expect("? ");
    terminal.press(CTRL_C);
    terminal.expect("$ ");
    terminal.enter("5", ": 5");
}

#[test]
fn ctrl_c_stops_long_work_and_keeps_the_globals() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder);
    terminal.enter("def huge: fold( irange( 0, 60 ), 0, [ half, i ] { half, half } )", ": udf");
    let works = [
        ("do show( 6 * 7, N ) for ( [] this() )()", "42\r\n"),
        ("do show( 6 * 7, N ) for skip( [] 1, 2147483647 )", "42\r\n"),
        ("huge", "{ 0, 0 }"),
        ("show( huge )", "{ 0, 0 }"),
    ];
    for (entry, sign_of_life) in works {
        terminal.press(&format!("{entry}\r"));
        terminal.expect(sign_of_life);
        terminal.interrupt();
        terminal.expect("Error: Stopped");
        terminal.expect("$ ");
        terminal.enter("type( huge )", ": 'Rec'");
    }
}

#[test]
fn input_keeps_the_programs_own_prompt_and_can_be_interrupted() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder);
    for (answer, result) in [("Ada\r", ": \"Ada\""), (CTRL_C, "Error: Stopped")] {
        terminal.press("do show( 6 * 7, '?' ) for input()\r");
        // Once from `show`, and again when the editor draws its line.
        terminal.expect("42?");
        terminal.expect("42?");
        terminal.press(answer);
        terminal.expect(result);
        terminal.expect("$ ");
    }
}

#[test]
fn pasted_lines_are_separate_entries() {
    let folder = Folder::with(&[]);
    Terminal::open(&folder).enter("\x1b[200~def a: 4\na * a\x1b[201~", ": 16");
}
