// Teachers' lessons in the page: written there, handed out as links, and copied beside the site.

import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { encodeLink } from "../../www/src/model/link.ts";
import { lessonNamed, lessonsFolder, programOf } from "./support/lessons.ts";
import { expect, openPlayground, test } from "./support/playground.ts";
import { builtSite, serve } from "./support/server.ts";

const paneOf = (page) => page.getByRole("region", { name: "Lesson" });
const tabsOf = (page) => page.getByRole("tablist", { name: "Files" }).getByRole("tab");
const storedKeys = (page) =>
  page.evaluate(() => Object.keys(localStorage).filter((key) => !key.startsWith("ten.draft.")));

test("a teacher writes a lesson, a student solves it, and the teacher sees the answer", async ({
  playground,
  page,
  browser,
}) => {
  const pane = paneOf(page);
  const checks = pane.getByRole("region", { name: "Checks" });
  await playground.button("Lessons").click();
  await playground.button("New lesson").click();
  await expect(checks).toContainText("The starter fails, as it should");
  await expect(checks).toContainText("The solution passes.");

  await playground.write("# Rooms\n\n[it](#select=rom)\n\nLook at this");
  await expect(pane.getByRole("heading", { name: "Rooms" })).toBeVisible();
  await expect(checks).toContainText("lesson.md, line 3: The program has no variable rom.");
  const { violations } = await new AxeBuilder({ page }).include("[aria-label=Lesson]").analyze();
  expect(violations.filter(({ impact }) => /serious|critical/.test(impact))).toEqual([]);

  for (const _ of "this") await page.keyboard.press("Shift+ArrowLeft");
  await playground.button("Step back").click();
  await expect(page.locator(".cm-stepped-line")).toHaveCount(1);
  await playground.heap
    .getByRole("option", { name: /\.length.* 4/ })
    .first()
    .click();
  await expect(playground.button("Clear the selection")).toBeVisible();
  await playground.button("Insert link").click();
  await expect(playground.program).toContainText(
    /Look at \[this\]\(#view=diagram&select=room\.length&(after|step)=/,
  );

  await tabsOf(page).getByText("solution.ten").click();
  await playground.write("def area: [ room ] 12, def room: {}");
  await expect(checks).toContainText("The solution does not pass.It works for any room");
  const link = await playground.share();
  await page.reload();
  await expect(checks).toContainText("The solution does not pass.");
  const [code] = /[0-9a-f]{8}/.exec(await pane.locator(".lesson-place").textContent());

  const student = await openPlayground(await browser.newPage(), link);
  const theirs = paneOf(student.page);
  await expect(theirs).toContainText("0 of 2 goals met.");
  await expect(tabsOf(student.page)).toHaveText(["main.ten"]);
  await theirs.getByRole("link", { name: "this", exact: true }).click();
  await expect(student.page.locator(".cm-stepped-line")).toHaveCount(1);
  await student.run("def area: [ r ] r.length * r.width, def room: { .width: 3, .length: 4 }");
  await expect(theirs).toContainText("Solved. Well done!");
  await student.page.reload();
  await expect(theirs).toContainText("Solved. Well done!");
  const answer = await student.share();
  await student.page.close();

  await page.goto(answer);
  await expect(pane).toContainText("Solved. Well done!");
  await expect(pane).toContainText(`Lesson ${code}`);
  await expect(playground.program).toContainText("r.length * r.width");
  await playground.button("Reset").click();
  await expect(playground.program).toContainText("room.width + room.length");
  await playground.choose("Drafts", /Lesson: Rooms/);
  await expect(checks).toBeVisible();
  await playground.choose("Drafts", "New program");
  await expect(pane).toBeHidden();
});

test("a copy of one of ours passes the author's checks, and opens as it does", async ({
  playground,
  page,
}) => {
  const pane = paneOf(page);
  await page.goto("./?lesson=siblings");
  await playground.button("Edit a copy").click();
  await expect(pane).toContainText("The solution passes.");
  await expect(pane.getByRole("alert")).toHaveCount(0);
  await expect(playground.program).toContainText("# The sibling that pays");
  await playground.button("Try it").click();
  await expect(pane).toContainText("2 of 3 goals met.");
  await expect(page.locator(".cm-stepped-line")).toHaveCount(1);
});

test("a stranger's lesson stays text, loads nothing, and leaves our progress alone", async ({
  playground,
  page,
  site,
}) => {
  const pane = paneOf(page);
  const text = [
    "# <b>Hi</b>",
    '<img src="bait.png" onerror="document.title = 1"><script>document.title = 1</script>',
    "![a picture](bait.png) [run](javascript:alert(1)) [odd](//[) [ours](?lesson=sep)",
    `${"> ".repeat(3000)}deep`,
  ].join("\n\n");
  const linkTo = (goals) =>
    encodeLink({
      program: programOf({ "goals.ten": goals, "lesson.md": text, "main.ten": "show( 7 )" }),
    });
  await page.goto(`./?lesson=sep#${linkTo('check.goal( "<i>Free</i>", [] () )')}`);
  await expect(pane).toContainText("Solved. Well done!");
  await expect(playground.output).toHaveText("7");
  for (const words of ["<b>Hi</b>", "<i>Free</i>", "a picture", "deep"])
    await expect(pane).toContainText(words);
  await expect(pane.locator("img, script, b, i, a")).toHaveCount(0);

  await page.goto(`./#${linkTo('\n\ncheck.goal( "x" [] )')}`);
  await expect(pane.getByRole("alert")).toContainText("goals.ten, line 3");
  await page.goto(`./?lesson=sep#${encodeLink({ program: lessonNamed("sep").solution })}`);
  await expect(pane).toContainText("Solved. Well done!");
  expect(await storedKeys(page)).toEqual([]);
  expect(site.requests.join()).not.toContain("bait");
});

test("a folder beside the site is a course, with progress of its own", async ({
  playground,
  page,
}, info) => {
  const host = info.outputPath("host");
  mkdirSync(`${host}/week1`, { recursive: true });
  symlinkSync(builtSite, `${host}/site`);
  cpSync(new URL("modules", lessonsFolder), `${host}/week1/modules`, { recursive: true });
  writeFileSync(
    `${host}/week1/contents.json`,
    '{ "title": "Week 1", "lessons": ["modules", "lost"] }',
  );
  const server = await serve(host);
  const pane = paneOf(page);
  try {
    await page.goto(`${server.url}site/?course=../week1`);
    await expect(pane.getByRole("heading", { name: "Week 1" })).toBeVisible();
    await pane.getByRole("link", { name: "Start the tour" }).click();
    await expect(tabsOf(page)).toHaveText(["main.ten", "units.ten"]);
    await pane.getByText("Solution", { exact: true }).click();
    await playground.button("Open it in the editor").click();
    await expect(pane).toContainText("Solved. Well done!");
    expect(await storedKeys(page)).toEqual(["ten.course./courses/ten/week1/modules"]);

    await playground.share();
    const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
    expect(link).toContain("?course=../week1&lesson=modules#");
    await page.reload();
    await expect(pane).toContainText("Solved. Well done!");
    await pane.getByRole("link", { name: "Next lesson" }).click();
    await expect(pane.getByRole("alert")).toContainText("The folder lost has no such file.");

    await page.goto(`${server.url}site/?course=week2`);
    await expect(pane.getByRole("alert")).toContainText("has no contents.json");
    await page.goto(
      `${server.url}site/?course=${server.url.replace("127.0.0.1", "localhost")}week1`,
    );
    await expect(pane.getByRole("alert")).toContainText("on the same host");
  } finally {
    server.close();
  }
});
