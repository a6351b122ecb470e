//! Random programs that always end. They are mostly well typed, with some faults on purpose, and
//! use few names, so that shadowing, capture and order of evaluation all come into play.

use fastrand::Rng;

const INTS: [&str; 4] = ["a", "b", "c", "d"];
const RECORDS: [&str; 2] = ["r", "s"];
const FUNCTIONS: [&str; 2] = ["f", "g"];
const KEYS: [&str; 6] = [".x", ".y", ".z", "@(0)", "@(1)", "@(a % 3)"];

/// What every program starts with. `note` makes the order of evaluation visible.
const OPENING: &str = "def note: [ v ] do show( v, ';' ) for v
def pair: [ p, q ] ( q, p )
def ( a, b, c, d ): ( 1, 2, 3, 4 )
def r: { 5, 6, .x: 7, .y: 8, .z: 9 }
def s: { 1, 2, .z: 3, .y: 4, .x: 5 }
def f: [ v ] v + 1
def g: [ v ] do set d: d + v for d
";

/// The program for `seed`. It needs a `try` that calls a closure and shows any error.
pub fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), handlers: Vec::new(), faults: 0 };
    let mut text = OPENING.to_string();
    for _ in 0..12 {
        generator.faults = generator.rng.choice([0, 0, 1, 4]).unwrap();
        let depth = generator.rng.u32(2..6);
        let (statements, result) = (generator.statements(depth), generator.int(depth));
        text += &format!(
            "try( [] do def a: 1, def c: 5, {statements}, show( {result}, ' ', a, ' ', b, ' ', c, ' ', r, N ) for () )\n"
        )
        .replacen("def a: 1, def c: 5, ", if generator.rng.bool() { "def a: 1, def c: 5, " } else { "" }, 1);
    }
    text
}

struct Generator {
    rng: Rng,
    /// The handlers that a `sig` may name, each with its number of parameters.
    handlers: Vec<(String, usize)>,
    /// The chance, in hundredths, that an expression is of the wrong kind.
    faults: u32,
}

impl Generator {
    fn pick<const N: usize>(&mut self, choices: [&'static str; N]) -> &'static str {
        self.rng.choice(choices).unwrap()
    }

    /// Fills each `%` code in a template: Int, Test, Statements, Record, Function, Key, a Variable
    /// name, and `%{ ... %}` around the body of a closure.
    fn fill(&mut self, template: &str, depth: u32) -> String {
        let depth = depth.saturating_sub(1);
        let (mut text, mut outer) = (String::new(), Vec::new());
        let mut pieces = template.split('%');
        text += pieces.next().unwrap();
        for piece in pieces {
            let (code, rest) = piece.split_at(1);
            match code {
                "I" => text += &self.int(depth),
                "T" => text += &self.test(depth),
                "S" => text += &self.statements(depth),
                "R" => text += &self.record(depth),
                "F" => text += &self.function(depth),
                "K" => text += self.pick(KEYS),
                "V" => text += self.pick(INTS),
                "{" => outer.push(std::mem::take(&mut self.handlers)),
                "}" => self.handlers = outer.pop().unwrap(),
                _ => text += &format!("%{code}"),
            }
            text += rest;
        }
        text
    }

    fn fault(&mut self) -> Option<String> {
        let faults = [
            "udf",
            "nil",
            "()",
            "( 1, 2 )",
            "pair( 1, 2 )",
            "r.no",
            "2.5",
            "true",
            "'k'",
            "nowhere",
        ];
        (self.rng.u32(0..100) < self.faults).then(|| self.pick(faults).into())
    }

    fn int(&mut self, depth: u32) -> String {
        if let Some(fault) = self.fault() {
            return fault;
        }
        if depth == 0 || self.rng.u32(0..5) == 0 {
            return self
                .pick(["a", "b", "c", "d", "a", "b", "0", "1", "2", "7", "( -3 )", "2147483647"])
                .into();
        }
        if self.rng.u32(0..8) == 0 {
            return self.signal(depth);
        }
        let template = self.pick([
            "%I + %I",
            "%I - %I * %I",
            "%I + %I - %I + %I",
            "3 * %I",
            "%I / 3 + %I % 7",
            "%I % ( %I | 1 )",
            "%I & 255 \\ %I",
            "%I << 3 >> %I",
            "-%I + ~%I",
            "note( %I )",
            "note( %I )",
            "%F( %I )",
            "%R%K !? %I",
            "%R.x",
            "if %T: %I else %I",
            "if %T: %I, %T: %I else %I",
            "do %S for %I",
            "do def %V: %I, %S for %I",
            "do set %V: %I for %I",
            "( %T &? %I ) |? %I",
            "%I |? %I",
            "cons( %I, %I ).cdr",
            "( [ %V, %V ] %{%I%} )( %I, %I )",
            "( [ %V, %V ] %{%I%} )( pair( %I, %I ) )",
            "( [ %V, more... ] %{more@0 !? %I%} )( %I, ...%R )",
            "fold( irange( 0, %I & 3 ), %I, [ %V, %V ] %{%I%} )",
            "fold( irange( 5, 0, -2 ), %I, [ %V, %V ] %{do %S for %I%} )",
            "fold( seq( %I, %I ), %I, [ %V, %V ] %{%I%} )",
            "fold( rseq( %R ), %I, [ %V, %V ] %{do %S for %I%} )",
            "when out( a, c ): %I - a * c in fold( irange( 0, 2 ), ( %T &? sig out: ( %I, %I ) ) |? %I, [ %V, %V ] %{b + d + %I%} )",
            "fold( irange( 0, 2 ), %I, ( [ %V, %V ] %{%I%} ) )",
            "( [ n, a, b ] %{if n = 0: %I else this( n - 1, %I, %I )%} )( 2, %I, %I )",
            "( [ a, b, n ] %{if n > 0: do %S for this( b, a, n - 1 ) else a - b%} )( %I, %I, 2 )",
            "( [ a, n ] %{if n < 1: a else 1 + this( %I, n - 1 )%} )( %I, 2 )",
            "( [ c ] %{do %S for %F( %I )%} )( %I )",
            "when again( n, a, b ): if n = 0: %I else sig again: ( n - 1, %I, %I ) in sig again: ( 2, %I, %I )",
        ]);
        format!("( {} )", self.fill(template, depth))
    }

    /// A `when`, or a `sig` to one of the handlers around.
    fn signal(&mut self, depth: u32) -> String {
        if !self.handlers.is_empty() && self.rng.u32(0..3) > 0 {
            let (name, count) = self.rng.choice(&self.handlers).unwrap().clone();
            let payload = if count == 2 && self.rng.bool() {
                "pair( %I, %I )"
            } else {
                ["()", "%I", "( %I, %I )"][count]
            };
            return format!("( sig {name}: {} )", self.fill(payload, depth));
        }
        let outer = self.handlers.len();
        let mut text = "( when ".to_string();
        for _ in 0..self.rng.usize(1..3) {
            let (name, count) = (format!("h{}", self.rng.u32(..)), self.rng.usize(0..3));
            text += &format!(
                "{name}{}, ",
                self.fill(["(): %I", "( %V ): %I", "( %V, %V ): %I"][count], depth)
            );
            self.handlers.push((name, count));
        }
        text += &self.fill("in %I + %I )", depth);
        self.handlers.truncate(outer);
        text
    }

    fn test(&mut self, depth: u32) -> String {
        let operator = self.pick(["<", "<=", ">", ">=", "=", "~=", "!="]);
        let template = match self.rng.u32(0..if depth == 0 { 4 } else { 10 }) {
            0 | 1 => format!("%I {operator} %I"),
            2 => format!("2 {operator} %I"),
            3 => self.pick(["%R%K != udf", "!%R%K", "nil", "%I", "%I = nil"]).into(),
            4 => "~%T".into(),
            _ => self
                .pick(["%T &? %T", "%T |? %T", "%T |? %T &? %T", "%T &? %T |? %T", "udf !? %T"])
                .into(),
        };
        format!("( {} )", self.fill(&template, depth))
    }

    fn record(&mut self, depth: u32) -> String {
        if let Some(fault) = self.fault() {
            return format!("( {fault} )");
        }
        if depth == 0 || self.rng.bool() {
            return self.pick(RECORDS).into();
        }
        let template = self.pick([
            "{ %I, %I, .x: %I, .y: 1, .z: 2 }",
            "{ .x: %I, %K: %I, %K: %I }",
            "{ %K: %I, ...%R }",
            "{ .y: udf, %I, ...%R }",
            "sep( %R )",
        ]);
        format!("( {} )", self.fill(template, depth))
    }

    fn function(&mut self, depth: u32) -> String {
        let template =
            self.pick(["f", "g", "note", "( [ %V ] %{%I%} )", "( [ %V ] %{do %S for %I%} )"]);
        if depth == 0 { self.pick(FUNCTIONS).into() } else { self.fill(template, depth) }
    }

    fn statements(&mut self, depth: u32) -> String {
        let statement = |this: &mut Generator| {
            let template = this.pick([
                "set %V: %I",
                "set %V: %I",
                "def %V: %I",
                "def %V: 3",
                "def ( %V, %V ): ( %I, %I )",
                "def ( %V, %V ): pair( %I, %I )",
                "set ( %V, %V ): ( %I, %I )",
                "def ( %V, s... ): ( %I, %I, %I )",
                "def { %V, %V: %K }: %R",
                "set { %V: .x, s... }: %R",
                "def r( %K, %K ): ( %I, %I )",
                "def s{ %K: %K, .x }: %R",
                "def %R%K: %I",
                "set %R.x: %I",
                "def s.z: udf",
                "def s: %R",
                "def f: [ %V ] %{%I%}",
                "def g: [ v ] %{do set %V: v for %I%}",
                "note( %I )",
                "%T &? set %V: %I",
                "if %T: def %V: %I else ()",
                "if %T: set %V: %I else nil",
                "( %I, 1 ) => ( %V, 1 )",
                "each( irange( 0, 3 ), [ %V ] %{do %S for ()%} )",
                "each( irange( %I & 3, 1 ), %F )",
                "each( rseq( %R ), [ %V ] %{do %S for ()%} )",
                "each( seq( 4, %I ), [ %V ] %{set %V: %I%} )",
                "do def kept: {}, each( irange( 0, 2 ), [ %V ] %{def kept@( a & 1 ): [] %I%} ) for note( ( kept@0 !? [] 0 )() )",
            ]);
            let is_deep = template.contains("%S") && depth == 0;
            let is_fatal = template.contains("=>") && this.rng.u32(0..8) > 0;
            this.fill(if is_deep || is_fatal { "note( %I )" } else { template }, depth)
        };
        (0..self.rng.usize(1..4)).map(|_| statement(self)).collect::<Vec<_>>().join(", ")
    }
}
