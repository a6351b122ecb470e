// The library beside its peers', with its goals. Each program times just the work in question.

import { execute, medians, writeProgram } from "./measure.js";
import { runners } from "./programs.js";
import { printHead, printRow } from "./table.js";

const ITEMS = 1_000_000;
const JSON_BYTES = 20e6;

/**
 * @typedef {object} Contest
 * @property {string} name
 * @property {number} goal The most that the first command's time may be, as a multiple of the second's.
 * @property {string} peer
 * @property {() => string[][]} commands Each prints its seconds, and then a result that both must share.
 */

/** @param {string} name @param {string} setUp @param {string} work @param {string} result */
function ten(name, setUp, work, result) {
  const source = `
    def ( array, json, text ): ( require"std:array", require"std:json", require"std:text" )
    ${setUp}
    def started: clock()
    ${work}
    show( clock() - started, " ", ${result} )`;
  return runners.ten(writeProgram(name, source));
}

/**
 * Both languages sort the same scattered numbers, each made into an item.
 * @param {string} name
 * @param {{ item: string, before?: string, key?: string }} ours
 * @param {{ item: string, before?: string }} theirs
 * @returns {Contest}
 */
function sorting(name, ours, theirs) {
  const file = `sort-${name}`;
  const key = ours.key ?? "";
  const setUp = `
    def ( a, n ): ( {}, 1 )
    each( irange( 0, ${ITEMS} ), [ i ] do set n: ( n * 1103515245 + 12345 ) & 2147483647 for def a@i: ${ours.item} )`;
  const lua = `
    local a, n = {}, 1
    for i = 1, ${ITEMS} do n = (n * 1103515245 + 12345) & 2147483647; a[i] = ${theirs.item} end
    local started = os.clock()
    table.sort(a${theirs.before ?? ""})
    io.write(os.clock() - started, " ", a[${ITEMS / 2 + 1}]${key})`;
  return {
    name: `Sort a million ${name}`,
    goal: 1,
    peer: "Lua 5.4",
    commands: () => [
      ten(file, setUp, `array.sort( a${ours.before ?? ""} )`, `a@(${ITEMS / 2})${key}`),
      runners.lua(writeProgram(file, lua, "lua")),
    ],
  };
}

/** Records of the usual sorts: nested, with short and long texts, some beyond ASCII, and numbers. */
function writePeople() {
  const people = [];
  for (let id = 0, bytes = 0; bytes < JSON_BYTES; id++) {
    const person = {
      id,
      name: `${["Zoë", "Ada", "Grace", "李"][id % 4]} ${id.toString(36)}`,
      active: id % 3 === 0,
      manager: id % 5 ? id >> 3 : null,
      place: { latitude: (id % 1800) / 7 - 90.1, longitude: (id % 977) / 100 + 0.001 },
      scores: Array.from({ length: id % 9 }, (_, i) => (id * 31 + i) % 1000),
      about: `Said "hello" to ${id % 50} people.\n`.repeat(id % 4),
    };
    people.push(person);
    bytes += Buffer.byteLength(JSON.stringify(person)) + 1;
  }
  return `${writeProgram("people", JSON.stringify(people), "json")}.json`;
}

/**
 * @param {string} name
 * @param {[string, string, string]} ours What to set up, the work, and its result.
 * @param {[string, string, string]} theirs
 * @returns {Contest}
 */
function coding(name, [setUp, work, result], theirs) {
  const commands = () => {
    const python = [
      "import json, time",
      `source = open("${writePeople()}", encoding="utf-8").read()`,
      theirs[0],
      "started = time.process_time()",
      theirs[1],
      `print(time.process_time() - started, ${theirs[2]}, end="")`,
    ];
    return [
      ten(`json-${name}`, `def source: require"pro:people.json", ${setUp}`, work, result),
      ["python3", "-c", python.join("\n")],
    ];
  };
  return { name: `${name} 20 MB of JSON`, goal: 1, peer: "Python", commands };
}

/** @param {number} length */
function reading(length) {
  return ten(
    `at-${length}`,
    `def line: text.repeat( "naïve 😀 xy", ${length / 10} )`,
    `def hits: fold( irange( 0, ${length} ), 0, [ n, i ] n + int( text.at( line, i ) = 'ï' ) )`,
    `hits = ${length / 10}`,
  );
}

/** @type {Contest[]} */
const contests = [
  sorting("Ints", { item: "n" }, { item: "n" }),
  sorting("Strs", { item: `cat( "item ", n )` }, { item: `"item " .. n` }),
  sorting(
    "records",
    { item: "{ .id: i, .age: n }", before: ", [ x, y ] x.age < y.age", key: ".age" },
    { item: "{ id = i, age = n }", before: ", function(x, y) return x.age < y.age end" },
  ),
  coding(
    "Parse",
    ["", "def people: json.parse( source )", "array.length( people )"],
    ["", "people = json.loads(source)", "len(people)"],
  ),
  coding(
    "Write",
    ["def people: json.parse( source )", "def written: json.write( people )", "blen( written )"],
    [
      "people = json.loads(source)",
      `written = json.dumps(people, separators=(",", ":"), ensure_ascii=False)`,
      "len(written.encode())",
    ],
  ),
  {
    name: "`text.at` over ten million characters",
    goal: 13,
    peer: "one million",
    commands: () => [reading(10 * ITEMS), reading(ITEMS)],
  },
];

/** @param {import("./main.js").Settings} settings */
export async function library({ runs }) {
  const columns = ["Work", "Ten", "Beside", "Its time", "Ratio", "Goal"];
  printHead("The library's CPU time, in milliseconds:", columns);
  for (const { name, goal, peer, commands } of contests) {
    const results = new Set();
    const contenders = commands().map((command) => async () => {
      const [seconds, ...result] = (await execute(command)).stdout.split(" ");
      results.add(result.join(" "));
      return Number(seconds) * 1000;
    });
    const [ours = NaN, theirs = NaN] = await medians(runs, contenders);
    if (results.size > 1) throw new Error(`${name}: the results differ: ${[...results]}`);
    const verdict = `${goal}, ${ours / theirs <= goal ? "met" : "**missed**"}`;
    printRow([name, ours.toFixed(0), peer, theirs.toFixed(0), (ours / theirs).toFixed(2), verdict]);
  }
  console.log();
}
