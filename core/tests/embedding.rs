//! The embedding API as a host uses it, and as a careless host misuses it.

mod machine;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use machine::{buffers, machine, run, stressed};
use ten::{
    Call, Data, Failure, Fiber, FiberState, Files, Form, Input, InputBuffer, Native, Outcome,
    Pointer, Record, Status, Str, Unit, Value, Vm,
};

fn with_native(native: &'static Native) -> Vm {
    let mut vm = stressed();
    vm.enter(|scope| scope.define_native(native)).unwrap();
    vm
}

fn results(vm: &mut Vm) -> String {
    vm.enter(|scope| format!("{:?}", scope.results()))
}

#[test]
fn a_host_calls_a_closure_and_gets_all_its_results() {
    let mut vm = stressed();
    run(&mut vm, "def both: [ a, b ] ( cat( a, b ), { a }, udf )");
    vm.enter(|scope| {
        let text = scope.str("x")?;
        scope.start_call(scope.global("both"), &[text.into(), 2.into()])
    })
    .unwrap();
    vm.finish().unwrap();
    assert_eq!(results(&mut vm), r#"["x2", { "x" }, udf]"#);

    vm.enter(|scope| scope.start_call(scope.global("both"), &[Value::UDF])).unwrap();
    assert_eq!(vm.finish().unwrap_err().to_string(), "Passed `udf` for argument 1 to 'both'");
}

#[test]
fn a_root_outlives_collections_and_belongs_to_one_machine() {
    let (mut vm, mut other) = (stressed(), stressed());
    let root = vm.enter(|scope| scope.str("kept").map(|text| scope.root(text))).unwrap();
    run(&mut vm, "collect()");
    assert_eq!(vm.enter(|scope| format!("{:?}", scope.rooted(&root))), r#"Some("kept")"#);
    assert!(other.enter(|scope| scope.rooted(&root).is_none()));
    drop(vm);
    assert!(stressed().enter(|scope| scope.rooted(&root).is_none()));
}

#[test]
fn records_refuse_what_the_language_does() {
    stressed().enter(|scope| {
        let record = scope.record().unwrap();
        let refusal = scope.define(record, Value::UDF, 1).unwrap_err();
        assert_eq!(refusal.to_string(), "Use of `udf` as record key");
        assert!(record.get(Value::UDF).is_udf() && record.in_slot(usize::MAX).is_udf());
        assert!(scope.index(&[1.into(), 1.into()]).is_err());
        assert!(scope.index(&[Value::UDF]).is_err());
        assert!(scope.record_on(record.index(), &[1.into()]).is_err());
        assert!(Value::dec(f64::NAN).is_none() && Pointer::new(1 << 48).is_none());
    });
}

#[test]
fn a_dat_keeps_its_members_and_is_dropped_once() {
    let (mut vm, payload) = (stressed(), Rc::new(()));
    vm.enter(|scope| {
        let (data, member) = (scope.data("thing", payload.clone())?, scope.str("inside")?);
        scope.push_member(data, member)?;
        scope.define_global("thing", data)
    })
    .unwrap();
    assert_eq!(run(&mut vm, "show( thing, type( thing ) )"), "<Dat>Dat");
    vm.enter(|scope| {
        let data: Data = scope.global("thing").get().unwrap();
        assert_eq!(data.member(0).get().map(Str::bytes), Some(&b"inside"[..]));
        assert!(data.payload::<Rc<()>>().is_some() && data.payload::<String>().is_none());
    });
    assert_eq!(Rc::strong_count(&payload), 2);
    run(&mut vm, "def thing: udf, collect()");
    assert_eq!(Rc::strong_count(&payload), 1);
}

#[test]
fn a_dats_weight_counts_against_the_limit() {
    static HEAVY: Native = Native::new("heavy", 0, |call| {
        let data = call.data("heavy", ())?;
        call.weigh(data, 1 << 20)?;
        call.give(data)
    });
    let mut vm = machine(|options| options.max_heap = 8 << 20);
    vm.enter(|scope| scope.define_native(&HEAVY)).unwrap();
    assert_eq!(run(&mut vm, "skip( heavy, 100 )"), "");
    assert_eq!(
        run(&mut vm, "explode( heavy )"),
        "Error: Out of memory: the heap limit of 8 MiB is reached"
    );
}

#[test]
fn a_callback_may_yield_and_the_run_may_pause_anywhere() {
    static TWICE: Native = Native::new("twice", 1, |call| {
        call.invoke(call.slot(0), &[1.into()], |call| {
            call.push(call.returned_one())?;
            call.invoke(call.slot(0), &[2.into()], |call| {
                call.give_all(&[call.slot(1), call.returned_one().into()])
            })
        })
    });
    let mut vm = with_native(&TWICE);
    let script = "do def f: fiber[] twice( yield ), show( cont( f, {} ) )
        show( cont( f, { cat'a' } ) ) for cont( f, { cat'b' } )";
    vm.start("test.ten", script.as_bytes(), Unit::Expression).unwrap();
    let mut pauses = 0;
    while let Status::OutOfFuel = vm.run(0) {
        vm.collect();
        pauses += 1;
    }
    assert!(pauses > 10);
    assert_eq!(buffers(&mut vm).output, b"12");
    assert_eq!(results(&mut vm), r#"["a", "b"]"#);
}

/// Takes the way out of a native call that `number` stands for.
fn exit<'vm>(call: &mut Call<'vm>, number: usize) -> Outcome<'vm> {
    let text = call.str("fresh")?.into();
    match number {
        0 => call.give(text),
        1 => call.give_all(&[text, text, text]),
        2 => call.invoke(call.global("cat"), &[text; 40], |call| call.give_returned()),
        3 => call.pause(|call| call.give(call.slot(0).is_udf())),
        4 => {
            let entry = call.global("cat").get().unwrap();
            let fiber = call.fiber(entry, None)?;
            call.continue_fiber(fiber, [text])
        }
        _ => call.invoke(Value::NIL, &[], |call| call.give_returned()),
    }
}

#[test]
fn of_several_exits_the_last_one_counts() {
    static EXITS: Native = Native::new("exits", 2, |call| {
        let (first, last): (i32, i32) = (call.argument(0, "first")?, call.argument(1, "last")?);
        let stale = exit(call, first as usize);
        exit(call, last as usize).and(stale)
    });
    let mut vm = with_native(&EXITS);
    for last in 0..6 {
        let alone = run(&mut vm, &format!("show( exits( {last}, {last} ) )"));
        for first in 0..6 {
            assert_eq!(run(&mut vm, &format!("show( exits( {first}, {last} ) )")), alone);
        }
    }
}

#[test]
fn changing_the_slots_cancels_an_exit() {
    static MEDDLE: Native = Native::new("meddle", 2, |call| {
        let flow = exit(call, call.argument::<i32>(0, "exit")? as usize);
        if call.slot(1).is_false() {
            call.push(7)?;
        } else {
            call.truncate(0);
        }
        flow
    });
    let script =
        "each( irange( 0, 6 ), [ n ] ( meddle( n, true ), meddle( n, false ) ) => ( udf, udf ) )";
    assert_eq!(run(&mut with_native(&MEDDLE), script), "");
}

#[test]
fn a_native_cannot_start_a_second_run_but_may_use_another_machine() {
    static REENTER: Native = Native::new("reenter", 0, |call| {
        let refusal = call.start_call(Value::NIL, &[]).unwrap_err();
        let text = call.str(run(&mut stressed(), &format!("show( cat( '{refusal}', '!' ) )")))?;
        call.give(text)
    });
    assert_eq!(
        run(&mut with_native(&REENTER), "show( reenter() )"),
        "A run is already in progress!"
    );
}

#[test]
fn a_panic_in_a_native_stops_the_run_and_leaves_the_machine_usable() {
    static BOMB: Native = Native::new("bomb", 0, |call| {
        call.invoke(call.global("cat"), &[], |_| panic!("a fault in the host"))
    });
    let mut vm = with_native(&BOMB);
    let script = "def inner: fiber[] join( bomb, cat() )
        def outer: fiber[] cont( inner, {} ), cont( outer, {} )";
    assert!(catch_unwind(AssertUnwindSafe(|| run(&mut vm, script))).is_err());
    assert!(matches!(vm.run(100), Status::Failed(error) if error.message() == b"Stopped"));
    assert_eq!(run(&mut vm, "show( state( inner ), state( outer ) )"), "failedfailed");
}

#[test]
fn a_panic_in_a_dats_drop_harms_nothing() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("a fault in the host");
        }
    }
    let (mut vm, bystander) = (stressed(), Rc::new(()));
    vm.enter(|scope| {
        scope.data("bomb", Bomb)?;
        scope.data("bystander", bystander.clone())?;
        let last = scope.data("bomb", Bomb)?;
        scope.define_global("last", last)
    })
    .unwrap();
    assert_eq!(run(&mut vm, "collect(), show{ .still: 'here' }"), "{ .still: 'here' }");
    assert_eq!(Rc::strong_count(&bystander), 1);
}

#[test]
fn tampering_with_a_printer_only_garbles_its_text() {
    let mut vm = stressed();
    run(&mut vm, "def sample: { 1, 'two', .three: { 3 } }");
    vm.enter(|scope| {
        for code in -8..3 {
            for value in [scope.global("sample"), scope.global("N"), Value::UDF, 5.into()] {
                let printer = scope.printer(value, Form::Quoted).unwrap();
                Value::from(printer).get::<Data>().unwrap().set_member(1, code);
                assert!(scope.print_more(printer, &mut Vec::new()).unwrap());
            }
        }
    });
}

#[test]
fn a_visitor_may_print_a_sibling_whose_keys_are_not_yet_sorted() {
    let mut vm = stressed();
    run(
        &mut vm,
        "def make: [ sibling ] { .sibling: sibling }, def long: make( nil )
        each( irange( 0, 100 ), [ i ] def long@( sym( i ) ): i ), def short: make( long )",
    );
    let mut text = String::new();
    vm.enter(|scope| {
        scope.for_each_field(scope.global("short").get().unwrap(), |_, value| {
            text = format!("{value:?}");
            Ok(())
        })
    })
    .unwrap();
    assert!(text.starts_with("{ @'0': 0, "), "{text}");
}

#[test]
fn a_stopped_run_fails_its_fibers_and_keeps_its_variables() {
    let mut vm = stressed();
    let script = "def seen: { 1 }\ndef busy: fiber[] each( rand, [ _ ] () )\ncont( busy, {} )";
    vm.start("test.ten", script.as_bytes(), Unit::Script).unwrap();
    assert!(matches!(vm.run(1_000_000), Status::OutOfFuel));
    vm.keep_variables().unwrap();
    vm.enter(|scope| {
        assert_eq!(scope.global("seen").get::<Record>().unwrap().get(0), 1.into());
        let busy: Fiber = scope.global("busy").get().unwrap();
        assert_eq!((busy.state(), busy.trace_line(0).unwrap().line), (FiberState::Failed, 2));
    });
}

#[test]
fn input_waits_for_the_host() {
    let mut vm = stressed();
    vm.start("test.ten", b"join( input, \"+\" )", Unit::Expression).unwrap();
    for chunk in ["on", "e\r", "\ntwo\n\nthr", "ee"] {
        assert!(matches!(vm.run(u64::MAX), Status::WantsInput));
        buffers(&mut vm).input.push(chunk.as_bytes());
    }
    buffers(&mut vm).input.end();
    vm.finish().unwrap();
    assert_eq!(results(&mut vm), r#"["one+two++three"]"#);
}

#[test]
fn lines_do_not_depend_on_how_the_input_is_cut() {
    let input = b"a\r\nb\rc\n\r\r\n\nlast\r";
    for size in 1..=input.len() {
        let (mut buffer, mut chunks, mut lines) =
            (InputBuffer::default(), input.chunks(size), vec![]);
        loop {
            match buffer.read_line() {
                Input::Line(line) => lines.push(String::from_utf8(line).unwrap()),
                Input::Pending => match chunks.next() {
                    Some(chunk) => buffer.push(chunk),
                    None => buffer.end(),
                },
                Input::End => break,
            }
        }
        assert_eq!(lines, ["a", "b", "c", "", "", "", "last"]);
    }
}

#[test]
fn a_failure_may_hold_any_bytes() {
    static REFUSE: Native = Native::new("refuse", 0, |_| Err(Failure::joined(&[b"\0", b"\xFF"])));
    let error = with_native(&REFUSE).execute("test.ten", b"refuse()", Unit::Script).unwrap_err();
    assert_eq!(error.message(), b"\0\xFF");
}

struct Memory(BTreeMap<&'static str, &'static [u8]>);

impl Files for Memory {
    fn find(&mut self, path: &str) -> Option<String> {
        self.0.contains_key(path).then(|| path.into())
    }

    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        if path.contains("secret") {
            Err("Permission denied".into())
        } else {
            Ok(self.0[path].into())
        }
    }

    fn subdirectories(&mut self, path: &str) -> Vec<String> {
        let inside = self.0.keys().filter_map(|file| file.strip_prefix(path)?.strip_prefix('/'));
        inside.filter_map(|rest| Some(rest.split_once('/')?.0.into())).collect()
    }
}

fn with_files(files: &[(&'static str, &'static [u8])]) -> Vm {
    let mut vm = stressed();
    let libraries = ["/first".into(), String::new(), "/second/".into()];
    vm.install_files(Memory(files.iter().copied().collect()), "/app", &libraries).unwrap();
    vm
}

#[test]
fn a_library_is_found_in_its_highest_matching_version() {
    let mut vm = with_files(&[
        ("/first/a/1-9-0/a.txt", b"1.9"),
        ("/first/a/1-9-0/old.txt", b"old"),
        ("/first/a/1-10-0/a.txt", b"1.10"),
        ("/first/a/1-10-0/_inner.txt", b"inner"),
        ("/first/a/1-10-0/outer.ten", b"def export.text: require\"pro:_inner\""),
        ("/first/a/2-x-0/a.txt", b"no version"),
        ("/first/a/9-0/a.txt", b"no version"),
        ("/second/a/0-0-1/old.txt", b"older"),
        ("/second/b/99999999999999999999999-0-0/b.dat", b"huge"),
    ]);
    for (id, expected) in [
        ("a", "1.10"),
        ("a#1.09", "1.9"),
        ("a/old", "older"),
        ("a/outer", "{ .text: \"inner\" }"),
        ("b#99999999999999999999999", "huge"),
        ("a/_inner", "none"),
        ("a#2", "none"),
        ("../a", "none"),
        ("a//x", "Error: Invalid module path"),
        ("a#", "Error: Invalid version component"),
        ("a#1.2.3.", "Error: Extra version component"),
        ("a#1x/../y", "Error: Version followed by something other than path component"),
    ] {
        assert_eq!(
            run(&mut vm, &format!("show( import\"lib:{id}\" !? 'none' )")),
            expected,
            "{id}"
        );
    }
}

#[test]
fn files_that_cannot_be_loaded_say_why() {
    let mut vm = with_files(&[
        ("/app/secret.ten", b""),
        ("/app/wide.ten", b"\xFF\xFEs\0h\0o\0w\0 \x007\0"),
        ("/app/damaged.ten", b"\xFF\xFEs\0\0\xD8"),
    ]);
    assert_eq!(run(&mut vm, "import\"pro:secret\""), "Error: Permission denied");
    assert_eq!(run(&mut vm, "import\"pro:wide\""), "7");
    assert!(run(&mut vm, "import\"pro:damaged\"").starts_with("Error: /app/damaged.ten: Line 1"));
}

#[test]
fn a_load_that_a_stop_or_a_yield_cut_short_can_be_tried_again() {
    let mut vm = with_files(&[
        ("/app/sub/slow.ten", b"show'in ', wait(), show( require\"pro:name\" )"),
        ("/app/sub/name.txt", b"sub"),
        ("/app/name.txt", b"app"),
    ]);
    let load = "require\"pro:sub/slow\"";
    run(&mut vm, "def wait: input");
    assert!(run(&mut vm, load).starts_with("in Error: The program wants input"));
    run(&mut vm, "def wait: yield");
    assert_eq!(run(&mut vm, load), "in ");
    assert_eq!(run(&mut vm, "show( require\"pro:name\" )"), "app");
    run(&mut vm, "def wait: cat");
    assert_eq!(run(&mut vm, load), "in sub");
}
