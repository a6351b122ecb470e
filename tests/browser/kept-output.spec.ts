import { expect, test } from "@playwright/test";
import { OUTPUT_HEAD, OUTPUT_TAIL } from "../../www/src/limits.ts";
import { KeptOutput } from "../../www/src/worker/kept-output.ts";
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
