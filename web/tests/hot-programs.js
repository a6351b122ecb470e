// Random programs that stay in loops, and now and then break what compiled code has assumed.

const START = `def ( math, array, record ): ( require"std:math", require"std:array", require"std:record" )
def { min: .min, max: .max }: math
def class: require"std:class"
def Thing: class.define{ .name: 'Thing', .public: { 'x', 'y' }, .methods: { .add: [ self, n ] self.x + n } }
def point: [ x, y ] { .x: x, .y: y }
def adder: [ n ] [ m ] n + m
def rest: [ first, others... ] first + ( others@0 !? 1 )
def ( i0, i1, d0, d1, c0 ): ( 1, 7, 0.5, -2.25, adder( 3 ) )
def ( r0, r1, r2 ): ( point( 1, 2 ), point( 3, 4 ), { .y: 5, .x: 6 } )
def ( a0, a1, a2 ): ( { 1, 2, 3 }, array.of( irange( 0, 90 ) ), {} )
def all: { r0, r1, r2, point( 8, 9 ) }
def f: [ n, p ] n
def round: 0
`;

export function hotProgram(seed, rounds) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) % count;
  };
  const pick = (...choices) => choices[below(choices.length)];
  let [depth, names, variables] = [0, 0, { i: ["i0", "i1"], d: ["d0", "d1"], r: [], a: [] }];

  /** One of the `leaves`, or while the program is shallow one of the `forms`. */
  const either = (leaves, forms) => {
    if (depth > 4 || below(4) === 0) return pick(...leaves)();
    depth++;
    const text = pick(...forms)();
    depth--;
    return `( ${text} )`;
  };
  const within = (kind, body) => {
    const name = `v${names++}`;
    variables[kind].push(name);
    const text = body(name);
    variables[kind].pop();
    return text;
  };
  const late = () => pick(`round = ${below(rounds)}`, `round % ${5 + below(40)} = 3`);
  const rarely = (odd, usual) => `if ${late()}: ${odd} else ${usual}`;
  const key = () => pick(".x", ".x", ".y", ".y", ".z");
  const position = () => `@( ${int()} ${pick("% 4", "% 100", "& 63", "% 9 + 88")} )`;
  const list = () => pick("a0", "a1", "a2", ...variables.a);
  const source = () =>
    pick(
      () => `irange( 0, ${1 + below(6)} )`,
      () => `irange( ${int()} % 5, 6, 2 )`,
      () => `limit( ${pick("rseq", "vals")}( ${list()} ), 4 )`,
      () => `rseq{ ${int()}, 2 }`,
      () => `items( list( ${int()}, 5 ) )`,
    )();

  const int = () =>
    either(
      [() => pick(...variables.i), () => pick(0, 1, 2, 3, 31, 1000, 2147483647, "( -1 )")],
      [
        () => `${int()} ${pick("+", "-", "*", "&", "|", "\\")} ${int()}`,
        () => `${int()} ${pick("+", "-")} ${int()}`,
        () => `${int()} ${pick("/", "%", "<<", ">>")} ${pick(1, 3, 31, `( ${int()} & 15 | 1 )`)}`,
        () => `${list()}${position()} !? ${int()}`,
        () => `${object()}${key()} !? ${int()}`,
        () => `${pick("min", "max", "math.max", "rest")}( ${int()}, ${int()} )`,
        () =>
          `${pick("int", "math.floor", "math.round")}( min( max( ${dec()}, -1000.0 ), 1000.0 ) )`,
        () => `${pick("c0", "rest", "-", "~", "adder( i1 )")}( ${int()} )`,
        () => `rest( ${pair()} )`,
        () => `f( ${int()}, ${object()} )`,
        () => `class.send( Thing.new( ${int()}, 1 ), 'add', ${int()} )`,
        () => `if ${test()}: ${int()} else ${int()}`,
        () => `do ${statement()} for ${int()}`,
        () =>
          `fold( ${source()}, ${int()}, ${within("i", (sum) => within("i", (item) => `[ ${sum}, ${item} ] ${int()} + ${item}`))} )`,
        () =>
          `when next( left, ${within("i", (sum) => `${sum} ): if left = 0: ${sum} else sig next: ( left - 1, ${int()} )`)} in sig next: ( 3, ${int()} )`,
        () => rarely(pick("nil", "udf", "0.5", "( 1, 2 )", "'a'", "yield( 1 )"), int()),
      ],
    );
  const dec = () =>
    either(
      [() => pick(...variables.d), () => pick("0.0", "0.5", "3.0", "( -1.5 )")],
      [
        () => `${dec()} ${pick("+", "-", "*")} ${dec()}`,
        () => `${dec()} / ${pick("3.0", `( math.abs( ${dec()} ) + 1.0 )`)}`,
        () => `${pick("dec", "math.sin")}( ${int()} )`,
        () => `${pick("-", "math.abs")}( ${dec()} )`,
        () => `math.sqrt( math.abs( ${dec()} ) )`,
        () => `if ${test()}: ${dec()} else ${dec()}`,
      ],
    );
  const test = () =>
    either(
      [() => `${pick(...variables.i)} % 2 = 0`, late],
      [
        () => `${int()} ${pick("<", "<=", ">", ">=", "=", "~=")} ${int()}`,
        () => `${dec()} ${pick("<", ">=", "=")} ${dec()}`,
        () => `${test()} ${pick("&?", "|?")} ${test()}`,
        () => `${list()}${position()} != udf`,
      ],
    );
  const object = () =>
    either(
      [() => pick("r0", "r1", "r2", ...variables.r)],
      [
        () => `all@( ${int()} & 3 )`,
        () => `point( ${int()}, ${int()} )`,
        () => `{ .x: ${int()}, .z: 1, .y: 2 }`,
        () => rarely(pick("record.lock( r0 )", "Thing.new( 1, 2 )", "{ ...r1 }"), object()),
      ],
    );
  const pair = () => `( ${int()}, ${int()} )`;
  const local = (kind, make) => {
    const value = make();
    return within(
      kind,
      (name) => `do def ${name}: ${value}, ${statement()}, ${statement()} for ${statement()}`,
    );
  };
  const statement = () =>
    either(
      [() => `set ${pick(...variables.i)}: ${int()}`, () => `def ${list()}${position()}: ${int()}`],
      [
        () => `set ${pick(...variables.d)}: min( max( ${dec()}, -1000000.0 ), 1000000.0 )`,
        () => `set ( i0, ${pick(...variables.i)} ): ${pair()}`,
        () => `${pick("set", "def")} ${object()}${pick(".x", ".y")}: ${int()}`,
        () => `def ${object()}${key()}: ${rarely("udf", int())}`,
        () => `def ${list()}${position()}: ${pick("udf", int())}`,
        () => `set a1@( ${int()} & 7 ): ${int()}`,
        () => pick(`array.push( ${list()}, ${int()} )`, `array.pop( ${list()} )`),
        () => `set ${pick("r0", "r1", "r2", "all@1", ...variables.r)}: ${object()}`,
        () =>
          `${late()} &? ${pick(`sep( ${object()} )`, `sep( ${list()} )`, "collect()", `set c0: adder( ${int()} )`, `set ${list()}: array.filled( ${below(200)}, 1 )`)}`,
        () => `if ${test()}: ${statement()} else ${statement()}`,
        () => `each( ${source()}, ${within("i", (item) => `[ ${item} ] ${statement()}`)} )`,
        () => `each( ${source()}, ${within("i", (item) => `[ ${item} ] ${statement()}`)} )`,
        () =>
          `each( pairs( point( 1, i0 ) ), ${within("i", (item) => `[ _, ${item} ] ${statement()}`)} )`,
        () => local("i", int),
        () => local("d", dec),
        () => local("r", object),
        () => local("a", list),
      ],
    );

  const parameters = (body) => within("i", (n) => within("r", (p) => `[ ${n}, ${p} ] ${body()}`));
  const functions = [0, 1].map(
    () => `def f: ${parameters(() => `do ${statement()} for ${int()}`)}`,
  );
  const body = [0, 1, 2, 3].map(statement).join("\n  ");
  return `${START}${functions.join("\n")}
def work: [ _ ] each( irange( round, ${rounds} ), [ turn ] do
  set round: turn + 1
  ${body}
for () )
when again( worker ): do
  cont( worker, { 5 } )
  state( worker ) = 'failed' &? show( round, errval( worker ), trace( worker ), N )
for state( worker ) = 'finished' |? sig again: if state( worker ) = 'failed': fiber( work ) else worker
in sig again: fiber( work )
show( i0, d0, i1, d1, all, r0, r1, r2, a0, a1, a2 )`;
}
