import { readFileSync } from "node:fs";
import { expect, test } from "./support/playground.ts";

const catalogue = JSON.parse(
  readFileSync(new URL("../../www/src/features/examples/catalogue.json", import.meta.url), "utf8"),
);

const outputs = {
  Hello: "Hello, 世界!",
  FizzBuzz: "13 14 FizzBuzz 16",
  Closures: /third call: 3.*1800030000/s,
  Patterns: "Mars also has { .moons: 2, .rings: false }",
  Primes: "41, 43, 47",
  Fibers: /34 55 89.*failed: Division by zero/s,
  Modules: "has length 5.0",
  "Two records, one index": "b is { .x: 3, .y: 4 }",
  "A contaminated index": /early: 1.*late: +4/s,
  "Linked list": "mi re do",
  "Search tree": "20 30 40 50 60 70",
  "A million records": /^\d\d bytes for each/,
  "Guess the number": "Your guess:",
  "Word count": "4 the",
  "Map colouring": ".France: 'green'",
  Mandelbrot: "########",
  "Turtle tree": "another tree",
  Life: "Press Stop",
  "Bar chart": "8 of 8 items",
  "Bouncing balls": "2,000 balls",
  "Fractal in colour": "160,000 pixels",
};

test("every example runs, and fits in a short link", async ({ playground, page }) => {
  for (const { title } of catalogue.flatMap(({ examples }) => examples)) {
    await test.step(title, async () => {
      const isEndless = ["Life", "Bouncing balls"].includes(title);
      await playground.choose("Examples", title);
      await playground.start();
      await expect(playground.output).toContainText(outputs[title]);
      await expect(playground.status).toHaveText(isEndless ? "Running" : /Finished|Waiting/);
      expect((await playground.share()).length).toBeLessThan(2000);
      await page.keyboard.press("Escape");
    });
  }
});

test("the guessing game can be won", async ({ playground, page }) => {
  await playground.choose("Examples", "Guess the number");
  await playground.start();
  await page
    .getByRole("textbox", { name: "Input" })
    .fill(Array.from({ length: 101 }, (_, n) => n).join("\n"));
  await playground.button("Send").click();
  await expect(playground.output).toContainText(/Higher.*Yes! That took \d+ tries/s);
});
