import { once } from "node:events";
import { statSync } from "node:fs";
import { createServer } from "node:http";
import sirv from "sirv";
import { decodeLink } from "../../www/src/model/link.ts";
import { expect, test } from "./support/playground.ts";
import { builtSite } from "./support/server.ts";

const POINTS = `
  def point: [ x, y ] { .x: x, .y: y }
  def a: point( 1, 2 )
  def b: point( 3, 4 )
  show( b, 1 &lt; 2, N )
`;

/** Opens `body` as a course's page, on another origin than the site's. */
async function openHost(page, body) {
  const files = sirv(builtSite, { dev: true });
  const requests = [];
  const site = createServer((request, response) => {
    requests.push(request.url);
    files(request, response.setHeader("Access-Control-Allow-Origin", "*"));
  });
  const address = (server) => `http://127.0.0.1:${server.address().port}/`;
  const host = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html; charset=utf-8").end(`<!doctype html>
      <meta name="viewport" content="width=device-width">
      <style>html { font-size: 62.5% } body { font: 30px serif; text-align: center }</style>
      <script type="module" src="${address(site)}snippet.js"></script><input id="own">${body}`),
  );
  for (const server of [site, host]) await once(server.listen(0, "127.0.0.1"), "listening");
  page.once("close", () => [site, host].map((server) => server.close().closeAllConnections()));
  await page.goto(address(host));
  return requests;
}

const partsOf = (snippet) => ({
  run: snippet.getByRole("button", { name: "Run" }),
  output: snippet.getByRole("log", { name: "Output" }),
  state: snippet.getByRole("status", { name: "State" }),
});

test("snippets on another origin cost little, share one worker and keep what they showed", async ({
  page,
}) => {
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  const requests = await openHost(
    page,
    `<p>An open paragraph <ten-snippet view="diagram" selection="b"><pre>${POINTS}</pre></ten-snippet>
     <ten-snippet step="3">${POINTS}</ten-snippet>
     <ten-snippet files='{ "m.ten": "def export.n: 7" }' input="typed">
       <pre><code>show( require"pro:m".n, input(), "&lt;b>" )</code><button>Copy</button></pre>
     </ten-snippet>`,
  );
  const snippets = [0, 1, 2].map((at) => page.locator("ten-snippet").nth(at));
  const link = await snippets[1]
    .getByRole("link", { name: "Open in the playground" })
    .getAttribute("href");
  const { program, step } = decodeLink(new URL(link).hash.slice(1));
  expect([step, program.files[0].text]).toEqual([3, expect.stringMatching(/^def point.*\ndef a/)]);
  expect(requests).toEqual(["/snippet.js"]);
  expect(statSync(`${builtSite}/snippet.js`).size).toBeLessThan(20_000);

  const head = () =>
    page.evaluate(() => document.head.innerHTML + JSON.stringify([localStorage, history.state]));
  const before = await head();
  for (const snippet of snippets) await partsOf(snippet).run.click();
  await page.locator("#own").focus();
  await expect(partsOf(snippets[2]).output).toHaveText("7typed<b>");
  await expect(partsOf(snippets[0]).output).toHaveText("{ .x: 3, .y: 4 }true");
  await expect(partsOf(snippets[1]).state).toHaveText("At step 3");
  await expect(page.locator("#own")).toBeFocused();
  expect([page.workers().length, await head()]).toEqual([1, before]);

  const diagram = snippets[0].getByRole("listbox");
  await expect(diagram.getByRole("option", { selected: true }).first()).toBeVisible();
  const [outer, inner] = [
    await diagram.boundingBox(),
    await diagram.locator(".drawing").boundingBox(),
  ];
  expect(inner.y + inner.height).toBeLessThanOrEqual(outer.y + outer.height);
  const whole = await snippets[0].boundingBox();
  expect(outer.y + outer.height).toBeLessThan(whole.y + whole.height);
  expect(outer.height - inner.height).toBeLessThan(80);

  await snippets[1].getByRole("listbox").click({ position: { x: 2, y: 2 } });
  await expect(async () => {
    await snippets[1].getByRole("button", { name: "Step back" }).click();
    await expect(partsOf(snippets[1]).state).toHaveText(/At step [12]/, { timeout: 1000 });
  }).toPass();
  expect(faults).toEqual([]);
});

test("a snippet's Diagram shows the whole of a Prolog query", async ({ page }) => {
  await openHost(
    page,
    `<ten-snippet selection="q">def logic: require"std:logic"
     def q: logic.solve( logic.database(), "append(_, [X, _], [a, b, c, d])" )
     q()</ten-snippet><ten-snippet indexes="false">${POINTS}</ten-snippet>`,
  );
  for (const run of await partsOf(page).run.all()) await run.click();
  await expect(page.locator(".heap-caption").last()).toHaveText(/colour is its index\.\s*$/);
  const diagram = page.getByRole("listbox", { name: "Frames, choices and cells" });
  await expect(diagram).toContainText("append/3");
  await expect(async () => {
    const outer = await diagram.boundingBox();
    const inner = await diagram.locator(".drawing").boundingBox();
    expect(inner.y + inner.height).toBeLessThanOrEqual(outer.y + outer.height);
    expect(outer.height - inner.height).toBeLessThan(80);
  }).toPass();
});

test("a snippet can be edited, answered and stopped, without its keys reaching the page", async ({
  page,
}) => {
  await openHost(
    page,
    `<script>keys = 0; addEventListener("keydown", () => keys++)</script>
     <ten-snippet editable>show( 1 )</ten-snippet><ten-snippet step="soon">1</ten-snippet>`,
  );
  const snippet = page.locator("ten-snippet").first();
  const { output, state } = partsOf(snippet);
  await snippet
    .getByRole("textbox", { name: "Program" })
    .fill('show( "Hi ", input() ), ( [] this() )()');
  await page.keyboard.press("Control+Enter");
  await expect(snippet.getByRole("textbox", { name: "Input" })).toBeFocused();
  await page.keyboard.type("you\n");
  await expect(output).toContainText("Hi you");
  await snippet.getByRole("button", { name: "Stop" }).click();
  await expect(state).toHaveText("Stopped");
  expect(await page.evaluate("keys")).toBe(0);
  await expect(partsOf(page.locator("ten-snippet").last()).state).toContainText("step must be");
});

test("Format tidies the file, and Share gives it as a snippet that runs", async ({
  playground,
  page,
}) => {
  await playground.write('def a:{.x:1}\n\n   show(a.x<2,"&lt;")');
  await playground.choose("File", "Format");
  const formatted = 'def a: { .x: 1 }\n\nshow( a.x < 2, "&lt;" )\n';
  await expect.poll(() => playground.text()).toBe(formatted);
  await page.keyboard.press("ControlOrMeta+z");
  await expect.poll(() => playground.text()).toContain("def a:{");
  await page.keyboard.press("Shift+Alt+KeyF");
  await expect.poll(() => playground.text()).toBe(formatted);

  await playground.share();
  await playground.button("Copy snippet").click();
  const code = await page.getByRole("textbox", { name: "Snippet" }).inputValue();
  const host = await page.context().newPage();
  await openHost(host, code.replace(/<script.*/, ""));
  await expect(host.getByRole("textbox", { name: "Program" })).toHaveValue(formatted.trimEnd());
  await partsOf(host).run.click();
  await expect(partsOf(host).output).toHaveText("true&lt;");
});
