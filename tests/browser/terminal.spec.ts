import { expect, test } from "@playwright/test";
import { SCREEN } from "../../www/src/model/terminal/screen.ts";
import { KeptOutput } from "../../www/src/runtime/kept-output.ts";
import { seededRandom } from "./support/random.ts";

/** `~` stands for ESC. */
function chunksAfter(...writes) {
  const kept = new KeptOutput();
  for (const text of writes) kept.add([{ stream: "stdout", text: text.replaceAll("~", "\x1b") }]);
  const { head, tail } = kept.takeUpdate();
  return [...head, ...tail];
}

const shown = (...writes) =>
  chunksAfter(...writes)
    .map(({ text }) => text)
    .join("");

const CASES = {
  "10%\r99%\n": "99%\n",
  "loading\rdone": "doneing",
  "loading\r~[Kdone": "done",
  "loading~[2K\rok": "ok",
  "a\r\nb\r\r\nc\r": "a\nb\nc",
  "|\b/\b-\b \bok": "ok",
  "\b\ba\n\bb": "a\nb",
  "a\tb\n": "a\tb\n",
  "a\tb\rxyz": "xyz     b",
  "abcdefghij\r\tX": "abcdefghXj",
  "世界\rab": "ab界",
  "世界\ra": "a 界",
  "e\u0301e\u0301\bx": "e\u0301x",
  "a\0\x07\x7f\x0e\x85b\fc\vd": "ab\nc\nd",
  "~[1;31mred~[0m~(B~[m": "red",
  "~[?25l~[?2004h~[6n~[>4;2m~=a~[?25h": "a",
  "~]0;title\x07a~]8;;https://example.com~\\link~]8;;~\\": "alink",
  "~]unended\nnext": "\nnext",
  "a~\nb~": "a\nb",
  "1\n2\n~[2Aone\ntwo\n": "one\ntwo\n",
  "old\nold\n~[2J~[Hnew": "new",
  "old\nold\n~cnew": "new",
  "a\nb\nc~[2;1H~[J": "a\n",
  "~[2;3Hx~[1;1Hy": "y\n  x",
  "a~7bc~8X~[sY~[uZ": "aXZ",
  "abcd~[2G~[P~[@~[2Cx": "a cx",
  "abcd~[3D~[1K": "  cd",
  "kept\n~[?1049h~[2J~[Hgame": "kept\ngame",
};

test("controls and sequences do what they do in a terminal, however the writes are divided", () => {
  for (const [written, expected] of Object.entries(CASES)) {
    expect(shown(written), JSON.stringify(written)).toBe(expected);
    expect(shown(...written), JSON.stringify(written)).toBe(expected);
  }
});

test("styles are kept apart from the text", () => {
  const styleAfter = (codes) => chunksAfter(`~[${codes}mx`)[0].style;
  expect(styleAfter("1;31")).toBe("color:var(--danger);font-weight:700");
  expect(styleAfter("1;4;31;22;24;39")).toBeUndefined();
  expect(styleAfter("38;5;196")).toBe("color:rgb(255,0,0)");
  expect(styleAfter("38;2;1;2;999;3")).toBe("color:rgb(1,2,255);font-style:italic");
  expect(styleAfter("48:2::250:250:250")).toBe("color:black;background:rgb(250,250,250)");
  expect(styleAfter("7")).toBe("color:var(--surface);background:var(--text)");
});

test("a progress line takes no room, and scrolled lines are out of reach", () => {
  expect(shown(...Array(2000).fill("12345%\r".repeat(50)), "~[Kdone")).toBe("done");
  const lines = (count) => "a\n".repeat(count);
  for (const writes of [[lines(500)], [...lines(500)]]) {
    expect(shown(...writes, "~[2J~[Hb")).toBe(`${lines(501 - SCREEN.rows)}b`);
  }
});

test("no bytes leave a control character in the text, or make it large", () => {
  const random = seededRandom(11);
  const pieces = [..."~~~[[[;;?]0129\r\n\t\b\x07\\mHJKABCPX@c7 a世😀\u0301", "99999999999"];
  for (let round = 0; round < 300; round++) {
    const text = shown(...Array.from({ length: 400 }, () => pieces[random(pieces.length)]));
    expect(text).not.toMatch(/[^\P{Cc}\t\n]/u);
    expect(text.isWellFormed() && text.length < 200_000).toBe(true);
  }
});
