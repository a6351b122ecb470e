import { readFileSync } from "node:fs";
import { expect, test } from "./support/playground.ts";

const DRAW = 'def d: require"std:draw"\n';

const pictureOf = (page) => page.getByRole("img", { name: "Picture", exact: true });

/** The colour at a point of a picture that is 400 wide, as `r,g,b`. */
function colourAt(page, x, y) {
  return pictureOf(page).evaluate(
    (canvas, point) => {
      const place = point.map((it) => (it * canvas.width) / 400);
      return canvas
        .getContext("2d")
        .getImageData(...place, 1, 1)
        .data.slice(0, 3)
        .join();
    },
    [x, y],
  );
}

async function saved(playground, format) {
  const download = playground.page.waitForEvent("download");
  await playground.button(`Save as ${format}`).click();
  return readFileSync(await (await download).path());
}

test("a drawing appears, is saved, and is undrawn by stepping back", async ({
  playground,
  page,
}) => {
  await playground.run(`${DRAW}d.fill( "red" ), d.text( 9, 300, "<b>&" )
each( irange( 0, 99 ), [ x ] d.pixel( x, 5, "lime" ) )
d.circle( 200, 200, 50 )`);
  await expect.poll(() => colourAt(page, 200, 200)).toBe("255,0,0");
  expect([await colourAt(page, 1, 5), await colourAt(page, 98, 5)]).toEqual(["0,255,0", "0,255,0"]);
  expect((await saved(playground, "SVG")).toString()).toMatch(/&lt;b&gt;&amp;<\/text>.*<circle/s);
  expect((await saved(playground, "PNG")).readUInt32BE(16)).toBe(400);

  await playground.button("Step back").click();
  await expect.poll(() => colourAt(page, 200, 200)).toBe("255,255,255");
  expect(await colourAt(page, 98, 5)).toBe("0,255,0");
  expect((await saved(playground, "SVG")).toString()).not.toContain("<circle");
  await playground.button("Step").click();
  await expect.poll(() => colourAt(page, 200, 200)).toBe("255,0,0");

  await playground.enter('d.clear( "blue" )');
  await expect.poll(() => colourAt(page, 200, 200)).toBe("0,0,255");
  await playground.run("show( 1 )");
  await expect(pictureOf(page)).toHaveCount(0);
});

test("an endless drawing shows as it goes, and can be stopped", async ({ playground, page }) => {
  for (const ending of ["()", "d.frame()"]) {
    await playground.start(`${DRAW}each( rand, [ x ] do
  d.fill( d.rgb( x * 250.0, 0, 0 ) ), d.circle( 200, 200, 300 ) for ${ending} )`);
    await expect.poll(() => colourAt(page, 200, 200)).toMatch(/,0,0$/);
    const first = await colourAt(page, 200, 200);
    await expect.poll(() => colourAt(page, 200, 200)).not.toBe(first);
    await playground.button("Stop").click();
    await expect(playground.status).toHaveText("Stopped");
  }
});

test("an animation's heap replaces the last run's, however little work a frame is", async ({
  playground,
}) => {
  await playground.start(`${DRAW}def ownRecord: { .x: 1 }\neach( rand, [ _ ] d.frame() )`);
  await expect(playground.heap).toContainText("ownRecord");
  await expect(playground.status).toHaveText("Running");
});
