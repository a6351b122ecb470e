// The Diagram's layouts, without a page.

import { expect, test } from "@playwright/test";
import { IndexStage } from "../../www/src/features/inspector/diagram/indexes/stage.ts";
import { StructureStage } from "../../www/src/features/inspector/diagram/structure/stage.ts";
import { faultsOf, graphsOf, pictures } from "./support/pictures.ts";
import { seededRandom } from "./support/random.ts";

/** What a window of 1366 by 768 shows with labels of 11 px. */
const ROOM = { width: 750, height: 540 };
const PHONE = { width: 350, height: 420 };
const options = { excerpt: () => "" };

const structureOf = (source, room = ROOM) =>
  new StructureStage(options).arrange(graphsOf(source)[0], room);
const recordsOf = ({ cards }) => cards.filter(({ look }) => look.startsWith("record"));
const field = (card, key) => card.cells.find(({ label, text }) => (label ?? text) === key);
const targetOf = (scene, card, key) =>
  scene.cards.find(({ id }) => id === `${field(card, key)?.target}`);
const centre = ({ x, width }) => x + width / 2;

for (const [name, source] of Object.entries(pictures)) {
  test(`${name} is drawn whole and clean`, () => {
    const [graph] = graphsOf(source, 0, name === "closures");
    const scene = new StructureStage(options).arrange(graph, ROOM);
    expect(recordsOf(scene)).toHaveLength(graph.livingRecords);
    expect(scene.width).toBeLessThanOrEqual(ROOM.width);
    expect(scene.height).toBeLessThanOrEqual(ROOM.height);
    expect(faultsOf(scene)).toEqual([]);
    expect(faultsOf(new StructureStage(options).arrange(graph, PHONE))).toEqual([]);
    expect(faultsOf(new IndexStage(options).arrange(graph, ROOM))).toEqual([]);
  });
}

test("a left child is on the left and a right child on the right, even alone", () => {
  const lopsided = `def leaf: [] {}, def ( a, b, c ): ( leaf(), leaf(), leaf() )
    def a.right: b, def b.left: c, def c.key: 1`;
  for (const source of [pictures["search-tree"], pictures.parents, lopsided]) {
    const scene = structureOf(source);
    const offsets = recordsOf(scene).flatMap((card) =>
      [".left", ".right"].flatMap((key, side) => {
        const child = targetOf(scene, card, key);
        return child ? [(centre(child) - centre(card)) * (side ? 1 : -1), child.y - card.y] : [];
      }),
    );
    expect(offsets).toHaveLength(2 * (recordsOf(scene).length - 1));
    expect(Math.min(...offsets)).toBeGreaterThan(0);
  }
});

test("a list lies in a line, with next leading right and prev left", () => {
  const scene = structureOf(pictures["two-way-list"]);
  const nodes = recordsOf(scene);
  expect(new Set(nodes.map(({ y }) => y)).size).toBe(1);
  expect(nodes.map((card) => field(card, ".next").leavesLeft)).toEqual([
    ...Array(4).fill(false),
    undefined,
  ]);
  expect(nodes.map((card) => field(card, ".prev").leavesLeft)).toEqual([
    undefined,
    ...Array(4).fill(true),
  ]);
});

test("the rows of a matrix line up", () => {
  const rows = recordsOf(structureOf("def m: { { 1, 200, 3 }, { 4000, 5, 6 } }")).slice(1);
  const [first, second] = rows.map(({ x, cells }) => cells.map((cell) => x + cell.x));
  expect(first).toHaveLength(4);
  expect(second).toEqual(first);
});

for (const name of ["search-tree", "two-way-list", "grid", "orders", "graph"]) {
  test(`in ${name}, boxes keep their places from the first step to the last`, () => {
    const graphs = graphsOf(pictures[name], 120);
    const stage = new StructureStage(options);
    const places = new Map(stage.arrange(graphs.at(-1), ROOM).cards.map((it) => [it.id, it]));
    expect(graphs.length).toBeGreaterThan(4);
    for (const graph of graphs) {
      const scene = stage.arrange(graph, ROOM);
      expect(faultsOf(scene)).toEqual([]);
      const moved = recordsOf(scene).filter(({ id, x, y }) => {
        const place = places.get(id) ?? { x, y };
        return place.x !== x || place.y !== y;
      });
      expect(moved.map((card) => card.name)).toEqual([]);
    }
  });
}

test("random heaps are drawn clean at every step, with no sight of their end", () => {
  const [first = 1, last = 3] = process.env.SCENE_SEEDS?.split("..").map(Number) ?? [];
  for (let seed = first; seed <= last; seed++) {
    const random = seededRandom(seed);
    const pick = (items) => items[random(items.length)];
    const names = ["a", "b", "c", "d", "e"];
    const key = () => pick([".left", ".right", ".next", ".prev", ".name", "@0", "@1", "@2"]);
    const value = () =>
      pick([...names, "{}", "{}", "make()", "make()", "nil", "12345", '"some text"']);
    const lines = Array.from({ length: 30 }, () =>
      random(4)
        ? `def ${pick(names)}${key()}: ${value()}`
        : `set ${pick(names)}: { ${value()}, .next: ${value()} }`,
    );
    const start = `def make: [] { .left: nil, .right: nil }, def ( ${names} ): ( {}, {}, {}, make(), make() )`;
    const stage = new StructureStage(options);
    for (const graph of graphsOf([start, ...lines].join("\n"), 60)) {
      expect(faultsOf(stage.arrange(graph, ROOM)), `seed ${seed}`).toEqual([]);
    }
  }
});
