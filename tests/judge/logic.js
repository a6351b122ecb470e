// Makes cases of Prolog programs, with SWI-Prolog's output as the expected one.
//
//   node tests/judge/logic.js FOLDER [SEED]
//
// The programs are those of prolog/, and generated ones that mix cut, negation, call, catch and
// changes to the database. A generated predicate calls only earlier ones, so every goal ends.

import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { between, several as some, seed as useSeed } from "./support.js";

const [root, seed = "1"] = process.argv.slice(2);
const here = fileURLToPath(new URL(".", import.meta.url));

useSeed(Number(seed));
const below = (count) => between(0, count);
const pick = (...choices) => choices[below(choices.length)];

const variable = () => pick("X", "Y", "Z", "W");
const constant = () => pick("a", "b", "1", "2", "3", "[]", "2.5", '"ab"', "20000000000000000000");

/** A compound holds only constants and variables of its own, so no term is ever cyclic. */
function term() {
  const part = () => pick(constant(), constant(), "_");
  const compound = pick(`f(${part()})`, `[${part()}|${part()}]`, `g(${part()}, f(${part()}))`);
  return pick(variable(), variable(), variable(), constant(), constant(), compound);
}

function goal(family, level, depth) {
  const inner = () => goal(family, level, depth - 1);
  const both = () => `${inner()}, ${inner()}`;
  const fact = () => `${family}_fact(${term()}, ${term()})`;
  const earlier = () => `${family}_${below(level)}`;
  const member = () => `member(${variable()}, [${some(2 + below(2), constant)}])`;
  const simple = [
    member,
    member,
    () => `between(1, 3, ${variable()})`,
    () => `same(${variable()}, ${term()})`,
    () => `${variable()} = ${term()}`,
    () => `${variable()} ${pick("\\=", "==", "\\==")} ${constant()}`,
    () => `${pick("var", "nonvar", "atomic", "integer", "compound")}(${variable()})`,
    () => `number(X), ${pick("X > 1", "Y is X * 2", "X =:= 2", "Z is 6 // (X - 2)")}`,
    () => pick("!", "!", "true", "fail"),
    () => `say(${term()})`,
    () => `throw(${pick("a", "b", "f(X)")})`,
    fact,
    () => `spend, ${pick("asserta", "assertz")}(${fact()})`,
    () => `${pick("retract", "retract", "retractall")}(${fact()})`,
    () => `clause(${fact()}, true)`,
  ];
  const calls = [
    () => `${earlier()}(${term()}, ${term()})`,
    () => `${earlier()}(${variable()}, ${variable()})`,
    () => `call(${earlier()}(${term()}), ${term()})`,
  ];
  const compound = [
    both,
    () => `${inner()} ; ${inner()}`,
    () => `${both()} ; ${inner()}`,
    () => `${inner()} -> ${inner()} ; ${inner()}`,
    () => `${both()} ${pick("->", "*->")} ${inner()} ; ${inner()}`,
    () => `${inner()} ${pick("->", "*->")} ${inner()}`,
    () => `\\+ (${both()})`,
    () => `${pick("call", "once", "ignore")}((${both()}))`,
    () => `catch((${both()}), ${pick("a", "b", "f(_)", "error(_, _)", "_")}, ${inner()})`,
    (list = `List${below(1e6)}`) => `findall(${term()}, (${both()}), ${list}), say(${list})`,
    () => `forall(${inner()}, ${inner()})`,
  ];
  return `(${pick(...simple, ...(level > 0 ? [...calls, ...calls] : []), ...(depth > 0 ? [...compound, ...compound] : []))()})`;
}

// SWI-Prolog 9.0 can lose track of a variable that first occurs deep inside `\+`. So in its copy,
// this comment becomes a goal that mentions them all.
const START = "/* start */";

function family(name) {
  // Some predicates have enough clauses for compounds to be indexed by what is inside those.
  const whole = () => pick(`f(${constant()})`, `[${constant()}|${constant()}]`, '"ab"', "[a, b]");
  const first = () => (below(8) > 0 ? whole() : term());
  const facts = pick(
    some(below(12), () => `${name}_fact(${term()}, ${term()}).`),
    some(below(12), () => `${name}_fact(${term()}, ${term()}).`),
    some(12 + below(8), () => `${name}_fact(${first()}, ${term()}).`),
  );
  const clauses = some(4, (level) =>
    some(1 + below(3), () => {
      const body = some(1 + below(3), () => goal(name, level, 2));
      return `${name}_${level}(${term()}, ${term()}) :- ${START} ${body.join(", ")}.`;
    }),
  );
  const goals = some(4, (level) => `goal(${name}_${level}(_, _)).`);
  return [
    `:- dynamic(${name}_fact/2).`,
    ...facts,
    ...clauses.flat(),
    ...goals,
    `goal(${name}_fact(_, _)).`,
  ];
}

const DRIVER = `
:- dynamic(budget/1).
same(X, X).
% Each goal may add only so many facts.
spend :- retract(budget(N)), N > 0, !, M is N - 1, assertz(budget(M)).
say(Term) :- \\+ \\+ (numbervars(Term, 0, _), writeq(Term), write(' ')).
caught(Ball) :- (Ball = error(Kind, _) -> say(Kind) ; say(ball(Ball))).
main :- forall(goal(Goal), (
    retractall(budget(_)), assertz(budget(8)), say(Goal),
    catch(forall(Goal, say(Goal)), Ball, caught(Ball)), nl)).
`;

const programs = readdirSync(join(here, "prolog")).map((file) => [
  file.replace(".pl", ""),
  readFileSync(join(here, "prolog", file), "utf8"),
]);
for (let number = 0; number < 4; number++) {
  const families = some(150, (position) => family(`p${position}`));
  programs.push([`generated-${seed}-${number}`, `${DRIVER}${families.flat().join("\n")}\n`]);
}

const folder = join(root, "logic");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (const [name, text] of programs) {
  const path = join(folder, name);
  writeFileSync(`${path}.pl`, text);
  const database = `logic.database( require"pro:${name}.pl" )`;
  const script = `def logic: require"std:logic"\nassert( logic.solve( ${database}, "main" )(), "main" )\n`;
  writeFileSync(`${path}.ten`, script);
  writeFileSync(`${path}.judged.pl`, text.replaceAll(START, "same(f(X, Y, Z, W), _),"));
  const judge = ["--no-packs", "-f", "none", join(here, "run.pl"), "--", `${path}.judged.pl`];
  writeFileSync(`${path}.out`, execFileSync("swipl", judge, { maxBuffer: 1 << 26 }));
}
