import { createRequire } from "node:module";
import { OLDEST_BROWSERS } from "../../www/build/browsers.ts";
import { visitEveryPart } from "./support/parts.ts";
import { expect, test } from "./support/playground.ts";

/** A script that deletes each interface and member that one of our oldest browsers lacks, by MDN's data. */
function deleteNewerApis(): string {
  const { api, javascript } = createRequire(import.meta.url)("@mdn/browser-compat-data");
  const lacking = Object.entries({ ...api, ...javascript.builtins }).flatMap(([name, members]) =>
    Object.entries(members)
      .map(([member, data]) => [member, (data.__compat ?? data).support])
      .filter(([, support]) => support && !isInAll(support))
      .map(([member]) => [name, member.replace(/_static$/, "")]),
  );
  return `for (const [name, member] of ${JSON.stringify(lacking)}) {
    const owners = [globalThis[name], globalThis[name]?.prototype, name === "Window" && globalThis];
    if (member === "__compat") delete globalThis[name];
    else for (const owner of owners) if (owner) Reflect.deleteProperty(Object(owner), member);
  }`;
}

function isInAll(support): boolean {
  return Object.entries(OLDEST_BROWSERS).every(([browser, oldest]) =>
    [support[browser === "ios" ? "safari_ios" : browser]]
      .flat()
      .some(
        (it) =>
          it &&
          !it.flags &&
          !it.prefix &&
          !it.alternative_name &&
          Number(String(it.version_added).replace("≤", "")) <= Number(oldest),
      ),
  );
}

test("the page needs nothing that the oldest supported browsers lack", async ({
  playground,
  page,
}) => {
  const ageing = deleteNewerApis();
  await page.addInitScript(ageing);
  // The workers' script.
  await page.route("**/assets/main-*.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: ageing + (await response.text()) });
  });
  await page.reload();
  await playground.run('def r: { .x: 1, .next: { .x: 2 } }, show( "a", R, r.x )');
  for (const scope of [page, ...page.workers()]) {
    expect(await scope.evaluate(() => [typeof AbortSignal.any, typeof Map.groupBy])).toEqual([
      "undefined",
      "undefined",
    ]);
  }
  await playground.enter("r.x + 1");
  await expect(playground.output).toHaveText(/^1.*2$/);
  await playground.button("Step back").click();
  await page
    .getByRole("checkbox", { name: /Indexes|Closures/ })
    .first()
    .click();
  await playground.share();
  await page.keyboard.press("Escape");
  await visitEveryPart(page, () => expect(page.getByRole("alert")).toHaveCount(0));
});
