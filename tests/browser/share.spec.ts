import { randomBytes } from "node:crypto";
import { decodeLink, encodeLink } from "../../www/src/model/link.ts";
import { script } from "../../www/src/model/program.ts";
import { expect, openPlayground, Playground, test } from "./support/playground.ts";
import { blockStorage } from "./support/storage.ts";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());
const linkTo = (source) => `./#${encodeLink({ program: script(source) })}`;

test("a link carries the files and the typed input to another browser", async ({
  playground,
  page,
  browser,
}) => {
  await playground.write('show( (require"pro:words").hello, input() )');
  await playground.addFile("words", 'def export.hello: "👋 世界 "');
  await playground.start();
  await page.getByRole("textbox", { name: "Input" }).fill("Zoë");
  await page.keyboard.press("Enter");
  await expect(playground.status).toContainText("Finished");
  const link = await playground.share();
  await expect(page.getByText("Link copied")).toBeVisible();
  expect(await clipboard(page)).toBe(link);

  const other = await openPlayground(await browser.newPage(), link);
  await expect(other.output).toHaveText("👋 世界 Zoë");
  await other.page.close();
});

test("a link opens on its view and step, and shares them again @webkit", async ({
  playground,
  page,
}) => {
  const place = { view: "memory", step: 2 };
  await page.goto(
    `./#${encodeLink({ program: script("show( 1 )\nshow( 2 )\nshow( 3 )\nshow( 4 )"), ...place })}`,
  );
  await expect(playground.heap.getByRole("tab", { name: "Memory", selected: true })).toBeVisible();
  await expect(playground.output).toHaveText(/^12?$/);
  expect(decodeLink(new URL(await playground.share()).hash.slice(1))).toMatchObject(place);
});

test("if the clipboard refuses, the link is shown ready to copy", async ({ playground, page }) => {
  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new DOMException("No", "NotAllowedError"));
  });
  const link = await playground.share();
  await expect(page.getByText("The clipboard refused")).toBeVisible();
  await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(link);
  await expect(page.getByRole("textbox", { name: "Link" })).toBeFocused();
});

test("a clipped link says so and loads nothing @webkit", async ({ playground, page }) => {
  await page.goto(linkTo('show( "from the link" )').slice(0, -12));
  await expect(page.getByRole("alert")).toContainText("damaged or was cut short");
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("damaged or was cut short");
  await expect(playground.program).not.toContainText("from the");
});

test("a long link comes with a warning and a file", async ({ playground, page }) => {
  await playground.write(`\` ${randomBytes(2000).toString("hex")}`);
  await playground.share();
  await expect(page.getByRole("alert")).toContainText("2,000");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    playground.button("Download").click(),
  ]);
  expect(download.suggestedFilename()).toBe("main.ten");
});

test("an endless shared program is stopped", async ({ playground, page }) => {
  await page.goto(linkTo('each( [] 1, [ _ ] show( "spam" ) )'));
  await expect(playground.status).toHaveText("Stopped");
  await expect(playground.output).toContainText("This program takes a while");
});

test("a reload in mid-run does not start a shared program again", async ({ playground, page }) => {
  await page.goto(linkTo("input()"));
  await expect(playground.status).toHaveText("Waiting for input");
  await page.reload();
  await expect(playground.output).toContainText("Press Run to start it");
  await expect(playground.status).toBeEmpty();
});

test("Markdown has the program and its link", async ({ playground, page }) => {
  await playground.write("show( 1 )");
  const link = await playground.share();
  await playground.button("Copy Markdown").click();
  await expect(page.getByText("Markdown copied")).toBeVisible();
  expect(await clipboard(page)).toBe(
    `\`\`\`ten\nshow( 1 )\n\`\`\`\n\n[Open in the Ten playground](${link})\n`,
  );
});

test("the iframe runs in another page, with storage blocked", async ({
  playground,
  page,
  context,
}) => {
  await playground.write("def r: { .embedded: 1 }, show( r )");
  await playground.share();
  await playground.button("Copy iframe").click();
  await expect(page.getByText("Embed code copied")).toBeVisible();
  const snippet = await clipboard(page);

  await context.addInitScript(blockStorage);
  const course = await context.newPage();
  await course.route("**/course.html", (route) =>
    route.fulfill({ contentType: "text/html", body: snippet }),
  );
  await course.goto("./course.html");
  const embed = new Playground(course.frameLocator("iframe"));
  await expect(embed.output).toHaveText("{ .embedded: 1 }");
  await expect(embed.heap).toContainText("embedded");
  await embed.program.fill('show( "changed" )');
  await embed.run();
  await expect(embed.output).toHaveText("changed");
  await expect(embed.page.getByRole("alert")).toHaveCount(0);
  const [opened] = await Promise.all([
    context.waitForEvent("page"),
    embed.page.getByRole("link").click(),
  ]);
  await expect(new Playground(opened).program).toHaveText('show( "changed" )');
});

test("markup in a program, its output, a key and a file name stays text @webkit", async ({
  playground,
  page,
}) => {
  const markup = "<img src=x onerror=alert(1)><b>";
  const text = `\` ${markup}\ndef r: { @'${markup}': "${markup}" }\nshow( r, N )\npanic( "${markup}" )`;
  const program = { files: [{ name: `${markup}.ten`, text }], input: markup };
  await page.goto(`./#${encodeLink({ program, view: markup, selection: markup })}`);
  await expect(playground.output).toContainText(`Error: ${markup}`);
  await expect(page.getByRole("tab", { name: `${markup}.ten` })).toBeVisible();
  await expect(page.locator(".problem-strip")).toContainText(markup);
  await playground.program.pressSequentially(" ");
  await playground.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText(markup);
  await expect(page.locator("main img, [role=dialog] img, b")).toHaveCount(0);
});
