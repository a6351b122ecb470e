//! A host that lends Ten a little of its own: `cargo run --example embedding`.

use std::error::Error;

use ten::{
    Call, Closure, Data, Failure, Host, Native, Options, Outcome, Pointer, Record, Scope, Status,
    Str, Stream, Unit, Value, Vm,
};

/// All that the programs and this host print.
#[derive(Default)]
struct Transcript(Vec<u8>);

impl Host for Transcript {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }
}

/// `times( n, what )` calls `what( n )`, `what( n - 1 )` and so on down to 1.
///
/// A native does not wait for its callback. It names the function to go on in, here itself, and
/// keeps what it needs in its slots. That is why the callback is free to `yield`.
static TIMES: Native = Native::new("times", 2, times);

fn times<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (left, what): (i32, Closure) = (call.argument(0, "n")?, call.argument(1, "what")?);
    if left <= 0 {
        return call.give_all(&[]);
    }
    call.set_slot(0, left - 1);
    call.invoke(what, &[left.into()], times)
}

/// A Rust value that lives in the Ten heap, as a `Dat`.
struct Tally(i32);

static TALLY: [Native; 2] = [
    Native::new("new", 0, |call| {
        let tally = call.data("tally", Tally(0))?;
        call.give(tally)
    }),
    Native::new("add", 2, |call| {
        let (data, amount): (Data, i32) = (call.argument(0, "tally")?, call.argument(1, "n")?);
        let tally = data.payload::<Tally>().ok_or_else(|| Failure::new("Not a tally"))?;
        let Tally(total) = &mut *tally.borrow_mut();
        *total = total.wrapping_add(amount);
        call.give(*total)
    }),
];

/// Loads `host:tally`. Any other name is a miss.
static LOADER: Native = Native::new("host", 1, |call| {
    if call.argument::<Str>(0, "name")?.bytes() != b"tally" {
        return call.give(Value::UDF);
    }
    let module = call.record()?;
    for native in &TALLY {
        let (name, closure) = (call.sym(native.name())?, call.closure(native, &[])?);
        call.define(module, name, closure)?;
    }
    call.give(module)
});

/// A `Ptr` is a number that only the host can make or read: here, a place in this table.
const ROOMS: [&str; 2] = ["hall", "garden"];

static ROOM_NAME: Native = Native::new("roomName", 1, |call| {
    let room: Pointer = call.argument(0, "room")?;
    let name = ROOMS.get(room.payload() as usize).ok_or_else(|| Failure::new("No such room"))?;
    let name = call.str(name)?;
    call.give(name)
});

fn furnish(scope: &mut Scope) -> Result<(), Failure> {
    scope.define_native(&TIMES)?;
    scope.define_native(&ROOM_NAME)?;
    scope.define_global("here", Pointer::new(1))?;
    let loader = scope.closure(&LOADER, &[])?;
    scope.define_loader("host", loader, None)
}

const PROGRAM: &str = r#"
    def tally: require"host:tally"
    def score: tally.new()
    def countdown: fiber[] times( 3, yield )
    each( [] cont( countdown, {} ), [ n ] show( "total ", tally.add( score, n ), N ) )
    show( "in the ", roomName( here ), N )
    def double: [ point ] { .x: point.x * 2, .y: point.y * 2 }
"#;

/// Calls the program's `double` with a record, and reads the one that comes back.
fn double(vm: &mut Vm, x: i32, y: i32) -> Result<(i32, i32), ten::Error> {
    vm.enter(|scope| {
        let keys = [scope.sym("x")?.into(), scope.sym("y")?.into()];
        let index = scope.index(&keys)?;
        let point = scope.record_on(index, &[x.into(), y.into()])?;
        scope.start_call(scope.global("double"), &[point.into()])
    })?;
    vm.finish()?;
    vm.enter(|scope| {
        let point: Record = scope.expect(scope.results().first().copied().into(), "result")?;
        let [x, y] = [point.get(scope.sym("x")?), point.get(scope.sym("y")?)];
        Ok((scope.expect(x, "x")?, scope.expect(y, "y")?))
    })
}

fn say(vm: &mut Vm, line: String) {
    vm.enter(|scope| scope.host().write(Stream::Output, (line + "\n").as_bytes()));
}

fn demonstrate() -> Result<String, Box<dyn Error>> {
    let mut vm = Vm::new(Transcript::default(), Options::default())?;
    vm.enter(furnish)?;

    // In global scope, the script's top-level variables outlive it.
    vm.execute("program.ten", PROGRAM.as_bytes(), Unit::GlobalScript)?;
    let doubled = double(&mut vm, 3, 4)?;
    say(&mut vm, format!("doubled {doubled:?}"));

    // A program gets only as much time as the host gives it.
    vm.start("endless.ten", b"([] this())()", Unit::Script)?;
    if let Status::OutOfFuel = vm.run(10_000) {
        vm.stop();
        say(&mut vm, "stopped an endless loop".into());
    }

    if let Err(error) = vm.execute("faulty.ten", b"\nroomName( 7 )", Unit::Script) {
        let place = error.trace().last().map(|call| format!("{}:{}", call.file(), call.line()));
        say(&mut vm, format!("{}: {error}", place.unwrap_or_default()));
    }

    let Transcript(bytes) = std::mem::take(vm.host().ok_or("the host is a transcript")?);
    Ok(String::from_utf8(bytes)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", demonstrate()?);
    Ok(())
}

#[test]
fn the_example_prints_its_transcript() {
    assert_eq!(
        demonstrate().unwrap().lines().collect::<Vec<_>>(),
        [
            "total 3",
            "total 5",
            "total 6",
            "in the garden",
            "doubled (6, 8)",
            "stopped an endless loop",
            "faulty.ten:2: Wrong type Int for 'room', need Ptr",
        ]
    );
}
