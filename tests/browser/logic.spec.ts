// Watching a Prolog query in the page.

import { expectAccessible } from "./support/accessibility.ts";
import { expect, test } from "./support/playground.ts";

const program = (clauses, goal) => `def logic: require"std:logic"
def db: logic.database"|${clauses}|"
def query: logic.solve( db, "${goal}" )
show( query(), N )`;

const timelineOf = (page) => page.getByRole("region", { name: "Timeline" });

test("the timeline goes through a query's ports both ways, and the views follow @webkit", async ({
  playground,
  page,
}) => {
  await playground.run(program("p('<b>'). p(2). q(X) :- p(X), integer(X).", "q(N)"));
  await expect(playground.output).toContainText("{ .N: 2 }");
  const back = ["Exit: q(2)", "Exit: integer(2)", "Call: integer(2)", "Exit: p(2)", "Bound N = 2"];
  for (const story of [...back, "Redo: p(N). Undid N = '<b>'."]) {
    await playground.button("Step back").click();
    await expect(timelineOf(page)).toContainText(story);
  }
  await expect(playground.program.locator(".cm-stepped")).toHaveText("p(X)");

  await playground.button("Step back").click();
  await expect(timelineOf(page)).toContainText("Fail: integer('<b>')");
  await expect(playground.heap).toContainText("2 frames, 2 slots, 1 choice, 1 trail entry");
  await expect(playground.heap.getByRole("listbox")).toContainText("'<b>'");
  await playground.button("Step").click();
  await expect(playground.heap).toContainText("0 trail entries");

  await playground.heap.getByRole("tab", { name: "Bytes" }).click();
  await expect(playground.heap).toContainText("num_cells");
  await playground.button("Ten's heap").click();
  await expect(playground.button("Show Prolog's memory")).toBeVisible();
});

test("a selected query shows a few frames and its pages, and unfolds the rest", async ({
  playground,
  page,
}) => {
  const clauses = "down(0). down(N) :- M is N - 1, down(M), true.";
  await playground.run(program(clauses, "T =.. [built, 1], down(5000)"));
  await playground.heap.getByRole("option", { name: /^query refers/ }).click();
  const diagram = playground.heap.getByRole("listbox", { name: "Frames, choices and cells" });
  await expect(diagram).toContainText("+4,995 frames");
  await expect(diagram).toContainText("heap page");
  await expectAccessible(page);

  await diagram.getByRole("option", { name: /frames folded away/ }).click();
  await expect(diagram).toContainText("frame 11");
  await playground.heap.getByRole("tab", { name: "Text" }).click();
  await expect(playground.heap.getByRole("table").first()).toBeVisible();
  await expectAccessible(page);
});

test("Stop ends a query that never would", async ({ playground }) => {
  await playground.start(program("spin :- spin.", "write(spinning), nl, spin"));
  await expect(playground.output).toContainText("spinning");
  await playground.button("Stop").click();
  await expect(playground.status).toContainText("Stopped");
});

test("the Diagram says where Prolog's memory is, and Pin keeps it as it was", async ({
  playground,
  page,
}) => {
  await playground.run(program("p(one). p(two). p(three).", "p(N)"));
  await expect(playground.heap).toContainText("Prolog has a memory of its own, in db and query.");
  await playground.heap.getByText("Prolog…").click();
  await expect(playground.heap).toContainText("1 choice");
  await playground.button("Pin").click();
  const pinned = page.getByRole("region", { name: "Pinned" });
  await expect(pinned.getByRole("listbox")).toContainText("p(two)");

  await playground.run("show( 1 )");
  await pinned.getByRole("option", { name: /^N is/ }).click();
  await expect(pinned.locator(".heap-caption")).toContainText("N is one");
  await playground.heap.getByRole("tab", { name: "Text" }).click();
  await expect(pinned.getByRole("table").first()).toContainText("is one");
  await expectAccessible(page);
});

test("a port that binds nothing brings the running frame into view", async ({
  playground,
  page,
}) => {
  await page.setViewportSize({ width: 1000, height: 560 });
  const clauses =
    "d(0, _, _, _, _) :- throw(up). d(N, A, B, C, D) :- M is N - 1, d(M, A, B, C, D), true.";
  await playground.run(program(clauses, "catch(d(9, [a], [b], [c], [d]), up, true)"));
  await expect(async () => {
    await playground.button("Step back").click();
    await expect(timelineOf(page)).toContainText("Call: throw(up)", { timeout: 1000 });
  }).toPass();
  await expect(playground.heap.locator(".cell.pointer")).toBeInViewport();
});
