import { expect, test } from "@playwright/test";
import { BLOCK, withPassages } from "../../www/src/model/blocks.ts";
import { OUTPUT_HEAD, OUTPUT_TAIL } from "../../www/src/model/limits.ts";
import { KeptOutput } from "../../www/src/runtime/kept-output.ts";
import { seededRandom } from "./support/random.ts";

const textOf = (chunks) => chunks.map(({ text }) => text).join("");
const linesOf = (text) => text.split("\n").length - 1;

for (const [name, pieces] of Object.entries({
  "short lines": ["a\n", "\n", "bc"],
  "one endless line": ["😀", "x"],
})) {
  test(`head, cut and tail account for all of ${name}`, () => {
    const random = seededRandom(3);
    const kept = new KeptOutput();
    let [all, head, last] = ["", "", null];
    while (all.length < 2 * OUTPUT_HEAD.characters) {
      const text = pieces[random(pieces.length)].repeat(1 + random(3000));
      all += text;
      kept.add([{ stream: random(2) ? "stdout" : "stderr", text }]);
      last = kept.takeUpdate();
      head += textOf(last.head);
    }
    const tail = textOf(last.tail);
    expect(last.cut).toBeGreaterThan(0);
    expect(head + all.slice(head.length, head.length + last.cut) + tail === all).toBe(true);
    expect((head + tail).isWellFormed()).toBe(true);
    for (const [text, { lines, characters }] of [
      [head, OUTPUT_HEAD],
      [tail, OUTPUT_TAIL],
    ]) {
      const fullness = Math.max(linesOf(text) / lines, text.length / characters);
      expect(fullness).toBeLessThanOrEqual(1);
      expect(fullness).toBeGreaterThan(0.99);
    }
    expect(kept.takeUpdate()).toBeNull();
  });
}

test("streams that take turns within a line use up lines", () => {
  const kept = new KeptOutput();
  const turn = [
    { stream: "stdout", text: "a" },
    { stream: "stderr", text: "b" },
  ] as const;
  kept.add(Array(OUTPUT_HEAD.lines).fill(turn).flat());
  const { head, cut, tail } = kept.takeUpdate();
  expect(head.length).toBeLessThanOrEqual(OUTPUT_HEAD.lines);
  expect(tail.length).toBeLessThanOrEqual(OUTPUT_TAIL.lines + 1);
  expect(head.length + cut + tail.length).toBe(2 * OUTPUT_HEAD.lines);
});

test("blocks are short, lose nothing, and break only lines that are too long", () => {
  const random = seededRandom(5);
  for (const pieces of [
    ["😀x\n", "é\n"],
    ["😀", "x"],
  ]) {
    let [all, blocks] = ["", []];
    while (all.length < 100 * BLOCK.length) {
      const text = pieces[random(2)].repeat(1 + random(random(2) ? 3 : 9000));
      all += text;
      blocks = withPassages(blocks, [{ stream: random(2) ? "stdout" : "stderr", text }]);
    }
    const texts = blocks.map(({ passages }) => textOf(passages));
    expect(texts.join("") === all).toBe(true);
    for (const text of texts) {
      expect(text.length).toBeLessThanOrEqual(2 * BLOCK.length + 1);
      expect(text.isWellFormed()).toBe(true);
      expect(text.endsWith("\n")).toBe(all.endsWith("\n"));
    }
  }
});
