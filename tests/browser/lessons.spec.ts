import AxeBuilder from "@axe-core/playwright";
import { readSight } from "../../www/src/features/lessons/format.ts";
import { chapters, lessonNamed, lessons, linksOf } from "./support/lessons.ts";
import { expect, openPlayground, test } from "./support/playground.ts";

const paneOf = (page) => page.getByRole("region", { name: "Lesson" });
const scriptOf = (program) => program.files[0].text;

async function openLesson(page, name) {
  await page.goto(`./?lesson=${name}`);
  await expect(paneOf(page)).toContainText(/\d of \d goals met/);
}

/** What keeps the subject of a sight from being read. It runs in the page. */
function obstacles(heap, part) {
  const room = heap.querySelector(".sheet, [role=listbox]").getBoundingClientRect();
  const isInside = (element) => {
    const { top, bottom, left, right } = element.getBoundingClientRect();
    return (
      top >= room.top - 1 &&
      bottom <= room.bottom + 1 &&
      left >= room.left - 1 &&
      right <= room.right + 1
    );
  };
  const all = (selector) => [...heap.querySelectorAll(selector)];
  const subject = part
    ? all("h2, h3").filter(({ textContent }) => textContent.trim().startsWith(part))
    : all(".cell.selected, .sheet :is(.selected, .current, .chip[aria-pressed=true])");
  const sizes = all("svg text").map(
    (text) => Number.parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a,
  );
  return [
    (part || all(".selected").length > 0) &&
      !subject.some(isInside) &&
      "The subject is out of view",
    all(".cell.selected:not(.pointer)").some((cell) => !isInside(cell)) &&
      "A part of it is out of view",
    Math.min(...sizes) < 11 && `A label is ${Math.min(...sizes)} px`,
  ].filter(Boolean);
}

async function expectSight(playground, { view, select, after, part }) {
  await expect(playground.page.locator(".cm-stepped-line")).toHaveCount(after ? 1 : 0);
  const tab = playground.heap.getByRole("tab", { selected: true });
  await expect(tab).toHaveText(new RegExp(view, "i"));
  // Only a selection that names something has such a button. A Prolog's takes the whole view.
  const isProlog = ["db", "query"].includes(select);
  const leave = playground.button(isProlog ? "Ten's heap" : "Clear the selection");
  if (select) await expect(leave).toBeVisible();
  if (select && !isProlog && view === "diagram")
    await playground.heap.locator(".cell.selected").first().waitFor();
  await playground.heap.locator(".sheet, [role=listbox]").waitFor();
  if (select && view === "bytecode") {
    const listed = playground.heap.getByRole("combobox").locator("option:checked");
    await expect(listed).toHaveText(new RegExp(`^${select},`));
  } else await expect.poll(() => playground.heap.evaluate(obstacles, part), select).toEqual([]);
  // Clearing it makes the next prove itself.
  if (select) await leave.click();
}

for (const { title, lessons: names } of chapters) {
  test(`each lesson of "${title}" opens on its point, and each link shows its subject`, async ({
    playground,
    page,
  }) => {
    test.slow();
    const pane = paneOf(page);
    await page.setViewportSize({ width: 1366, height: 768 });
    await page.emulateMedia({ reducedMotion: "reduce" });
    await openLesson(page, names[0]);
    for (const lesson of names.map(lessonNamed)) {
      await test.step(lesson.name, async () => {
        if (lesson.name !== names[0])
          await pane.getByRole("link", { name: "Next lesson" }).last().click();
        await expect(pane.getByRole("heading").first()).toHaveText(
          lesson.title.replaceAll("`", ""),
        );
        await expect(pane).toContainText(/\d of \d goals met/);
        expect(await playground.text()).toBe(scriptOf(lesson.program));
        await expectSight(playground, lesson.opening);

        await expect(pane).not.toContainText("](");
        await expect(pane.getByRole("button", { name: /run|stop|share|step/i })).toHaveCount(0);

        const sights = linksOf(lesson).flatMap((address) => readSight(address) ?? []);
        for (const [number, sight] of sights.entries()) {
          await pane.locator(".lesson-pointer").nth(number).click();
          await expectSight(playground, { view: lesson.opening.view, ...sight });
        }
        const toManual = linksOf(lesson).filter((address) => address.includes(".md"));
        await expect(pane.locator("button.link")).toHaveCount(toManual.length);
      });
    }
  });
}

test("a lesson unfolds the closures that it speaks of", async ({ playground, page }) => {
  await openLesson(page, "closures");
  await expect(playground.heap.locator(".card.object")).toHaveText([/count3/, /count1/]);
});

test("a newcomer starts the tour, solves a lesson, and comes back to the next", async ({
  playground,
  page,
}) => {
  const pane = paneOf(page);
  await playground.button("Lessons").click();
  await expect(pane).toContainText(`0 of ${lessons.length} solved`);
  await pane.getByRole("link", { name: "Start the tour" }).click();
  await expect(pane).toContainText("daily is the Int 6.");

  await playground.write(scriptOf(lessons[0].program).replace("nil", "udf"));
  await expect(pane).toContainText("You have edited the program since this check.");
  await playground.button("Check my answer").click();
  await expect(pane).toContainText("1 of 3 goals met.");
  await playground.run(scriptOf(lessons[0].solution));
  await expect(pane).toContainText("Solved. Well done!");

  await pane.getByRole("link", { name: "Next lesson" }).click();
  await expect(page).toHaveURL(/\?lesson=closures$/);
  await page.goto("./?lesson");
  await expect(pane).toContainText(`1 of ${lessons.length} solved`);
  await expect(pane.getByRole("link", { name: "Values and udf (solved)" })).toBeVisible();
  await pane.getByRole("link", { name: "Go on with lesson 2" }).click();
  await pane.getByRole("link", { name: "Previous lesson" }).click();
  await expect(playground.program).toContainText("dec( rain )");

  await playground.button("Close the lessons").click();
  await expect(page).toHaveURL(/\/$/);
});

test("no draft is lost to a lesson, a reload, a solution or a reset", async ({
  playground,
  page,
}) => {
  const pane = paneOf(page);
  await playground.write('show( "my own work" )');
  await openLesson(page, "sep");
  await playground.write('show( "my attempt" )');
  await page.reload();
  await expect(pane).toContainText("ann is not defined.");
  expect(await playground.text()).toBe('show( "my attempt" )');

  await pane.getByText("Solution", { exact: true }).click();
  await expect(pane.getByRole("insertion")).toHaveText("def cy: sep( user( 'Cy' ) )");
  await playground.button("Open it in the editor").click();
  await expect(pane).toContainText("Solved. Well done!");
  await playground.button("Reset").click();
  await expect(pane).toContainText("2 of 4 goals met.");
  await openLesson(page, "sep");
  expect(await playground.text()).toBe(scriptOf(lessonNamed("sep").program));

  await playground.choose("Drafts", /my attempt/);
  await expect(playground.program).toContainText("my attempt");
  await playground.choose("Drafts", /my own work/);
  await expect(playground.program).toContainText("my own work");
  await expect(pane).toContainText("The editor holds another program.");
  await playground.button("Open the lesson's").click();
  await expect(playground.program).toContainText("sep( bob )");
});

test("a program shared from a lesson opens beside it", async ({ playground, page, browser }) => {
  await openLesson(page, "one-index");
  await playground.write(scriptOf(lessonNamed("one-index").solution));
  const other = await openPlayground(await browser.newPage(), await playground.share());
  await expect(paneOf(other.page)).toContainText("Solved. Well done!");
  await expect(other.program).toContainText("point( 7, 8 )");
  await other.page.close();
});

test("errors, endless loops and markup come back as plain feedback", async ({
  playground,
  page,
}) => {
  const pane = paneOf(page);
  await openLesson(page, "values");
  await playground.run('def daily: "<img src=x> **bold**"');
  await expect(pane).toContainText("daily is the Str <img src=x> **bold**.");
  await playground.run("1 / 0");
  await expect(pane).toContainText("The program stops at an error: Division by zero");
  await playground.start("when again(): sig again: () in sig again: ()");
  await expect(pane).toContainText("runs for too long");
  await playground.button("Stop").click();
});

test("an unknown lesson leads to the list, and stored progress is read", async ({
  playground,
  page,
}) => {
  await playground.program.waitFor();
  await page.evaluate(() => {
    localStorage["ten.lesson.sep"] = '{"version":1,"solved":true,"draft":"gone","openedAt":1}';
    localStorage["ten.lesson.values"] = "{damaged";
  });
  await page.goto("./?lesson=nonesuch");
  await expect(paneOf(page)).toContainText("There is no lesson at that address.");
  await expect(paneOf(page)).toContainText(`1 of ${lessons.length} solved`);
  await paneOf(page).getByRole("link", { name: "Separation (solved)" }).click();
  await expect(playground.program).toContainText("sep( bob )");
});

test("the tour works with storage blocked", async ({ playground, page }) => {
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Blocked", "SecurityError");
      },
    }),
  );
  await openLesson(page, "records");
  await playground.run(scriptOf(lessonNamed("records").solution));
  await expect(paneOf(page)).toContainText("Solved. Well done!");
  await playground.button("All lessons").click();
  await expect(paneOf(page)).toContainText(`1 of ${lessons.length} solved`);
});

test("on a phone, the lesson, its heap and its code take turns", async ({ playground, page }) => {
  await page.setViewportSize({ width: 375, height: 740 });
  await openLesson(page, "records");
  await expect(playground.program).toBeHidden();
  await paneOf(page).getByRole("link", { name: "game.lives" }).click();
  await expect(playground.heap).toBeVisible();
  await playground.button("Lessons").click();
  await expect(paneOf(page).getByRole("link", { name: "game.lives" })).toBeInViewport();

  await playground.button("Code").click();
  await playground.run(scriptOf(lessonNamed("records").solution));
  await playground.button("To the lesson").click();
  await expect(playground.button("Solved")).toBeVisible();
  await playground.button("Close the lessons").click();
  await expect(playground.program).toBeVisible();
});

test("on a tablet, the lesson and its code take turns beside the heap", async ({
  playground,
  page,
}) => {
  await page.setViewportSize({ width: 820, height: 1000 });
  await openLesson(page, "records");
  await paneOf(page).getByRole("link", { name: "game.lives" }).click();
  await expect(playground.heap).toContainText("gives .lives slot 1");
  await expect(playground.program).toBeHidden();

  await playground.button("Code").click();
  await playground.run(scriptOf(lessonNamed("records").solution));
  await expect(paneOf(page)).toBeHidden();
  await expect(playground.heap).toBeVisible();
  await playground.button("To the lesson").click();
  await playground.button("Code").click();
  await playground.button("Lessons").click();
  await expect(playground.button("Solved")).toBeVisible();
});

test("on a small projector, a lesson's point is in sight", async ({ playground, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await playground.choose("Appearance", "Presentation size");
  await openLesson(page, "siblings");
  await expect(page.getByRole("status", { name: "What changed" })).toContainText("Made record 3");
  await expect(playground.heap.locator(".cell.wasted")).toBeInViewport({ ratio: 0.99 });
});

test("the link to a lesson can be copied", async ({ playground, page, context, baseURL }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openLesson(page, "sep");
  await playground.button("Copy a link to this lesson").click();
  await expect(paneOf(page)).toContainText("Link copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(`${baseURL}?lesson=sep`);
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing serious in the ${colorScheme} tour`, async ({ playground, page }) => {
    async function expectAccessible() {
      const { violations } = await new AxeBuilder({ page })
        .include("[aria-label=Lesson]")
        .analyze();
      expect(violations.filter(({ impact }) => /serious|critical/.test(impact))).toEqual([]);
    }
    await page.emulateMedia({ colorScheme });
    await openLesson(page, "growth");
    await paneOf(page).getByText("Solution", { exact: true }).click();
    await expectAccessible();
    await playground.button("All lessons").click();
    await expectAccessible();
  });
}
