import { encodeLink } from "../../www/src/model/link.ts";
import { script } from "../../www/src/model/program.ts";
import { expectAccessible } from "./support/accessibility.ts";
import { caption, card, nativeHeap, openView, rowsOf } from "./support/heap.ts";
import { expect, openPlayground, test } from "./support/playground.ts";

const USERS = `def user: [ name ] { .name: name, .age: 2.5 }
def early: user( 'ann' )
def admin: user( 'bob' )
def admin.level: 9
def late: user( "cy" )
def later: user( early )
def last: sep( user( nil ) )
def alone: sep( user( true ) )
def alone.own: -1`;

const PROGRAMS = {
  contamination: USERS,
  recycling: "def r: { .a: 1 }, def r.b: 2, def r.c: 3, def r.b: udf, def r.d: 4, def r.c: udf",
  nesting: "def cells: list( 1, { 2, 3 } ), def ring: { .cells: cells }, def ring.self: ring",
};

const ofKind = ({ objects }, kind) => objects.filter(({ body }) => body.kind === kind);
const isReference = (value) => value.id != null && !["Sym", "Str"].includes(value.type);

for (const [name, source] of Object.entries(PROGRAMS)) {
  test(`the views agree with the heap's JSON: ${name}`, async ({ playground }) => {
    const heap = nativeHeap(source);
    const [records, indexes] = [ofKind(heap, "record"), ofKind(heap, "index")];
    const on = (index) => records.filter(({ body }) => body.index === index.id);
    expect(records.length).toBeGreaterThan(0);
    await playground.run(source);

    await expect(playground.heap.locator(".card.record")).toHaveCount(records.length);
    for (const index of indexes) {
      const keys = index.body.slots.items.map(({ key }) => key);
      await expect(card(playground, index.name).locator(".key")).toHaveText(keys);
      for (const { name, body } of on(index)) {
        const slots = body.slots.items.map(({ value }) =>
          value ? (isReference(value) ? value.text.split(" ").at(-1) : value.text) : "udf",
        );
        await expect(card(playground, name).locator(".value, .wasted")).toHaveText(slots);
        await expect(card(playground, name).locator(".mark")).toHaveCount(+body.isMarked);
        await expect(card(playground, name).locator(".pointer")).toHaveAccessibleName(
          new RegExp(`^${index.name} `, "i"),
        );
      }
    }

    await openView(playground, "Text");
    for (const index of indexes) {
      const rows = on(index).map(({ name, body }) => [
        body.isMarked ? `${name} marked by sep` : name,
        ...index.body.slots.items.map((_, slot) =>
          slot < body.slots.total
            ? (body.slots.items[slot].value?.text ?? "udf, wasted")
            : "no slot",
        ),
      ]);
      await expect.poll(() => rowsOf(playground, `Records on ${index.name}`)).toEqual(rows);
    }

    await openView(playground, "Index");
    for (const { id, body } of indexes) {
      await playground.heap.getByRole("combobox").selectOption(`${id}`);
      const slots = body.slots.items.map(({ key, refs }, slot) => [`${slot}`, key, `${refs}`]);
      await expect
        .poll(async () => (await rowsOf(playground, "The counts")).map((row) => row.slice(0, 3)))
        .toEqual(slots);
      const entries = (await rowsOf(playground, "The map")).filter(([, key]) => key !== "empty");
      expect(entries.map(([, key, loc]) => [loc, key]).sort()).toEqual(
        slots.map(([slot, key]) => [slot, key]),
      );
    }

    await openView(playground, "Memory");
    await expect
      .poll(async () =>
        (await rowsOf(playground, "By index")).map((row) => [row[0], row[1], row[3]]).sort(),
      )
      .toEqual(
        indexes
          .map(({ name, body: { summary } }) => [
            name,
            `${summary.records}`,
            `${summary.wastedBytes}`,
          ])
          .sort(),
      );

    // The native build is the 64-bit one that the second column predicts.
    await openView(playground, "Bytes");
    for (const { id, bytes } of records) {
      await playground.heap.getByRole("combobox").selectOption(`${id}`);
      await expect(playground.heap.locator(".sizes .number").last()).toHaveText(`${bytes} bytes`);
    }
  });
}

test("a selection made in one view is there in the others", async ({ playground }) => {
  await playground.run(USERS);
  await playground.heap.getByRole("option", { name: "slot 2 of record 2 holds 9" }).click();
  const marked = playground.heap.locator(".selected");

  await openView(playground, "Index");
  await expect(playground.heap.getByRole("textbox")).toHaveValue(".level");
  await expect(marked).toHaveText([/\.level/, /\.level/]);
  await openView(playground, "Bytes");
  await expect(marked.locator(".octets")).toHaveText(Array(2).fill("09 00 00 00 FF FF FF FF"));
  await openView(playground, "Bytecode");
  await expect(marked.first()).toBeVisible();
  await openView(playground, "Memory");
  await expect(marked.first()).toContainText("index 1");

  await playground.button("index 2").click();
  await openView(playground, "Diagram");
  await expect(card(playground, "index 2").getByRole("option", { selected: true })).toHaveCount(1);
});

test("a link's selection may name a variable, a field or an index", async ({ context }) => {
  const captions = {
    late: "late refers to record 3",
    "later.name.age": "slot 1 of record 1 holds 2.5",
    "early.level": "past the end of record 1",
    "early.nope": "has no key .nope",
    "index of alone": "split off by sep",
    "index 1": "Index 1 takes",
    "#99999999:7": "share index 1",
    "<nothing>": "share index 1",
  };
  for (const [selection, text] of Object.entries(captions)) {
    const link = encodeLink({ program: script(USERS), view: "unknown", selection });
    const opened = await openPlayground(await context.newPage(), `./#${link}`);
    await expect(caption(opened)).toContainText(text);
    await opened.page.close();
  }
});

test("a typed key's probe goes through the map that is shown", async ({ playground }) => {
  const keys = [..."abcdef"].map((letter) => `.${letter}`);
  await playground.run(`def r: { ${keys.map((key) => `${key}: 0`)} }`);
  await openView(playground, "Index");
  const field = playground.heap.getByRole("textbox", { name: "Look up a key" });
  const probe = playground.heap.getByRole("list", { name: "Probe sequence" }).getByRole("listitem");
  for (const [slot, key] of keys.entries()) {
    await field.fill(key);
    await expect(probe.last()).toHaveText(`✓ hitslot ${slot}`);
    const map = await rowsOf(playground, "The map");
    const [place, , , home, turn] = map.find((row) => row[1] === key);
    const steps = (place - Number.parseInt(home, 10) + map.length) % map.length;
    await expect(probe).toHaveCount(steps + 2);
    expect(turn).toBe(`${steps + 1} ✓`);
  }
  await field.fill(".absent");
  await expect(probe.last()).toContainText("miss");
  await field.fill("{ no key");
  await expect(field).toHaveAttribute("aria-invalid", "true");
});

test("Memory names the line that contaminated an index, and collects", async ({ playground }) => {
  const source = `def user: [] { .name: 1 }, def admin: user()
def admin.level: 9
def users: fold( irange( 0, 500 ), nil, [ rest, _ ] cons( user(), rest ) )
each( irange( 0, 10 ), [ _ ] { .waste: true } )`;
  const [found] = nativeHeap(source).contamination;
  await playground.run(source);
  await openView(playground, "Memory");
  const note = playground.heap.locator(".contamination");
  await expect(note).toContainText("line 2 def admin.level: 9");
  await expect(note).toContainText(`wastes ${found.wastedBytes.toLocaleString("en")} bytes`);
  await expect(note).toContainText(/sep on that record first would save 3,\d{3} bytes/);

  const garbage = async () =>
    (await rowsOf(playground, "By kind")).find(([kind]) => kind === "record")[3];
  expect(await garbage()).not.toBe("0");
  await playground.button("Collect").click();
  await expect.poll(garbage).toBe("0");
  await expect(playground.heap).toContainText(/Freed [1-9]/);
  await expect(playground.heap.getByRole("img", { name: "1 collection" })).toBeVisible();
});

test("Bytecode follows a step into a call", async ({ playground }) => {
  await playground.run("def double: [ n ] n * 2\ndef x: double( 21 )\nshow( x )");
  await openView(playground, "Bytecode");
  const frames = playground.heap.locator(".frames");
  await expect(async () => {
    await playground.button("Step back").click();
    await expect(frames.getByRole("table")).toHaveCount(2, { timeout: 2000 });
  }).toPass();
  await expect(frames.getByRole("table").first()).toContainText(/double.*n21/);
  await expect(playground.heap.locator("option:checked")).toHaveText("double, line 1");
  await expect(playground.heap.locator("tr[aria-current=true]")).toHaveCount(1);
});

test("a million records are folded, and unfold on request", async ({ playground }) => {
  await playground.run(
    "def chain: fold( irange( 0, 1_000_000 ), nil, [ next, id ] { .id: id, .next: next } )",
  );
  await playground.heap
    .getByRole("option", { name: "999,984 more records folded away" })
    .dispatchEvent("click");
  await expect(playground.heap.locator(".card.record")).toHaveCount(32);
  await openView(playground, "Text");
  await expect(playground.heap).toContainText("999,968 records folded away");
  await playground.button("Fold").click();
  await expect(playground.heap).toContainText("999,984 records folded away");
  await openView(playground, "Memory");
  await expect(playground.heap.getByRole("table", { name: "By index" })).toContainText("1,000,000");
});

test("any of a million fields can be reached in each view", async ({ playground }) => {
  await playground.run(
    "def r: {}, each( irange( 0, 1_000_000 ), [ i ] def r@( dec( i ) ): i * 2 )",
  );
  await card(playground, "index 1")
    .getByRole("option", { name: "999,992 more" })
    .dispatchEvent("click");
  await expect(card(playground, "record 1").locator(".value")).toHaveCount(16);
  const jump = async (what) => {
    await playground.heap.getByRole("spinbutton", { name: what }).fill("765432");
    await playground.page.keyboard.press("Enter");
  };
  await openView(playground, "Text");
  await jump("slots");
  await expect(playground.heap).toContainText("1530864");
  await openView(playground, "Diagram");
  await expect(card(playground, "record 1")).toContainText("1530864");
  await openView(playground, "Bytes");
  await jump("entries");
  await expect(playground.heap).toContainText("1530864");
  await openView(playground, "Index");
  await playground.heap.getByRole("textbox").fill("765432.0");
  await expect(playground.heap).toContainText("locs says slot 765,432");
  await expect(playground.heap.getByRole("table", { name: "The map" })).toContainText("765432.0");
});

test("looking changes nothing in the heap", async ({ playground }) => {
  await playground.run(`${USERS}\ndef inspect: require"std:inspect"`);
  const totals = async () => {
    await openView(playground, "Memory");
    await expect(playground.heap.locator(".figures")).toContainText("In all");
    return [
      await playground.heap.locator(".figures").textContent(),
      await rowsOf(playground, "By kind"),
    ];
  };
  const before = await totals();
  await openView(playground, "Index");
  await playground.heap.getByRole("textbox").fill(".neverSeenBefore");
  await expect(playground.heap).toContainText("miss");
  for (const view of ["Bytes", "Bytecode", "Text", "Diagram"]) {
    await openView(playground, view);
    await expect(caption(playground)).toBeVisible();
  }
  expect(await totals()).toEqual(before);
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in any view, in the ${colorScheme} theme`, async ({
    playground,
    page,
  }) => {
    test.slow();
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await playground.run(USERS);
    await playground.heap.getByRole("option", { name: "slot 2 of record 2 holds 9" }).click();
    for (const view of ["Diagram", "Index", "Bytes", "Memory", "Bytecode", "Text"]) {
      await openView(playground, view);
      await expect(playground.heap.locator(".selected").first()).toBeVisible();
      await expectAccessible(page, ".heap");
    }
  });
}
