import { expectAccessible } from "./support/accessibility.ts";
import { caption, card, openView, rowsOf } from "./support/heap.ts";
import { expect, test } from "./support/playground.ts";

const POINTS = `def point: [ x, y ] { .x: x, .y: y }
def ( a, b, c ): ( point( 1, 0.5 ), point( 300, 1.5 ), point( 2, 2.5 ) )
`;

const MIXED = `def types: require"std:types"
def Base: types.make{ .name: 'Base', .fields: { { 'a', .kind: 'u8' }, { 'b', .kind: 'f32' } } }
def Mixed: types.make{ .name: 'Mixed', .parent: Base, .fields: { { 'c', .mutable: true } } }
def mixed: types.constructor( Mixed )( 7, 4.75, "text" )`;

const bytesIn = (text) => Number(text.replace(/\D/g, ""));
const liveFields = ({ heap }) => heap.locator(".layout:not(.computed) li b");

test("an instance points to its descriptor, and that to its parent", async ({ playground }) => {
  await playground.run(MIXED);
  await expect(card(playground, "type Base")).toBeVisible();
  await playground.heap.getByRole("checkbox", { name: "Indexes" }).check();
  await expect(card(playground, "type Mixed")).toContainText("5 = 101");
  await expect(card(playground, "type Base")).toContainText("1 = 01");
  await expect(card(playground, "fields of Mixed").locator(".slot")).toHaveText([
    ...["u8", "f32", "any"],
    ...["8", "12", "16"],
  ]);
  await playground.heap.locator(".card.record .value", { hasText: "4.75" }).click();
  await expect(caption(playground)).toContainText("raw f32, lies at offset 12, in slot 1");

  await openView(playground, "Bytes");
  await expect(liveFields(playground)).toHaveText([
    ...["header", "stamp", "descriptor"],
    ...[".a", "padding", ".b", ".c"],
  ]);
  await expect(playground.heap).toContainText("00 00 98 40");
});

test("a locked record, a method table, a buffer and cells are drawn", async ({ playground }) => {
  await playground.run(`def shut: require"std:record".lock{ .x: 1 }
def Cat: require"std:class".define{ .name: 'Cat', .methods: { .purr: [ self ] 1 } }
def buffer: do def ftype: require"std:ftype"
  def view: ftype.new( ftype.struct{ { 'tag', 'u8' }, { 'count', 'i32' } } )
  ftype.put( view, 'count', 258 )
for { view, view.buffer }
def packed: require"std:cells".pack{ .name: "<b>bold</b>" }`);
  await expect(playground.heap.getByRole("group", { name: /^locked \d+$/ })).toBeVisible();
  await expect(card(playground, "type Cat")).toContainText("purr()");
  await expect(card(playground, "buffer data")).toContainText(/padding.*3 bytes.*258 i32/);
  await expect(playground.heap.getByRole("group", { name: /^cells \d+$/ })).toContainText(
    /0 record.*spans 4.*'name'.*<b>bold<\/b>/,
  );
});

test("Compare gives the sizes that the program itself measures", async ({ playground }) => {
  await playground.run(`${POINTS}def { size: .size, index: .index }: require"std:inspect"
def ( one, keys ): ( size( a ), size( index( a ) ) )
show( 3 * one + keys, " ", 3 * ( one + keys ), " ", 3 * 32 + keys )
show( " ", size( require"std:cells".pack{ a, b, c } ) )`);
  await openView(playground, "Compare");
  await expect(playground.heap.getByRole("columnheader", { name: "All 3" })).toBeVisible();
  const [shared, own, locked, , , cells] = await rowsOf(playground, "Bytes in each layout");
  const totals = [shared, own, locked, cells].map((row) => bytesIn(row[3]));
  await expect(playground.output).toContainText(totals.join(" "));

  await expect(playground.heap).toContainText("beats a private index each from 2 records on");
  await expect(playground.heap.locator(".plot polyline")).toHaveCount(8);
  const times = playground.heap.getByRole("table", { name: "Time of a lookup in each layout" });
  await expect(times.getByRole("cell", { name: /^[\d.,]+ ns$/ })).toHaveCount(8);
  for (const name of [/Class 2 adds \.y to class 1, and has 3 records/, /\.x is left of \.y/])
    await expect(playground.heap.getByRole("img", { name })).toBeVisible();
  const section = (name) => playground.heap.getByRole("region", { name, exact: true });
  await expect(section("Declared type").locator('[data-role="raw"] small')).toHaveText([
    ".y f32",
    ".x u16",
  ]);
  await expect(section("Flat cells")).toContainText("To find .y: 4 cells");
  await playground.heap.getByRole("combobox", { name: "Field to find" }).selectOption(".x");
  await expect(section("Flat cells")).toContainText("To find .x: 2 cells");
  await expectAccessible(playground.page);
});

test("Compare follows the selection, and says what it estimates", async ({ playground }) => {
  await playground.run(`def lone: { .only: 1 }
def chain: fold( irange( 0, 200000 ), nil, [ rest, n ] { .n: n, .rest: rest } )`);
  await card(playground, "record 1").locator(".name").click();
  await openView(playground, "Compare");
  await expect(playground.heap.getByRole("columnheader", { name: "100 like it" })).toBeVisible();

  const subject = playground.heap.getByRole("combobox", { name: "Records to compare" });
  await subject.selectOption({ label: "200,000 records on index 2" });
  await expect(playground.heap).toContainText("The first 4,096 were built");
  await expect(playground.heap).toContainText(".n i32");

  await playground.run("1");
  await expect(playground.heap).toContainText("There is no record here to compare.");
});
