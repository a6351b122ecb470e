import { readFileSync } from "node:fs";
import { crc32, deflateRawSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { marked } from "marked";
import { iframeSnippet, markdownSnippet } from "../../www/src/features/share/snippets.ts";
import { decodeLink, encodeLink, LinkError, seal } from "../../www/src/model/link.ts";
import { seededRandom } from "./support/random.ts";

const samples = JSON.parse(readFileSync(new URL("samples/links-v1.json", import.meta.url), "utf8"));
const files = [{ name: "main.ten", text: "1" }];
const sealed = (contents) => seal(deflateRawSync(JSON.stringify(contents)));

function refuses(fragment) {
  try {
    decodeLink(fragment);
    return false;
  } catch (error) {
    if (error instanceof LinkError) return true;
    throw error;
  }
}

test("links of version 1 still open", () => {
  for (const { fragment, holds } of samples) expect(decodeLink(fragment)).toEqual(holds);
});

test("any text survives, even lone surrogates and controls", () => {
  const random = seededRandom(1);
  const text = () =>
    String.fromCharCode(
      ...Array.from({ length: random(3000) }, () => random(random(2) ? 128 : 65536)),
    );
  for (let round = 0; round < 100; round++) {
    const program = { files: [{ name: "é 😀.ten", text: text() }], input: text(), inputEnds: true };
    const shared = { program, view: "index", step: random(1e9), selection: text() };
    const fragment = encodeLink(shared);
    expect(fragment).toMatch(/^v1-[\w-]+-[0-9a-f]{8}$/);
    expect(decodeLink(fragment)).toEqual(shared);
  }
});

test("every clipping and every changed character is refused", () => {
  const { fragment } = samples[1];
  const damaged = [...fragment].flatMap((_, at) => [
    fragment.slice(0, at),
    fragment.slice(0, at) + fragment.slice(at + 1),
    ...[..."A0z-_% é"].map((other) => fragment.slice(0, at) + other + fragment.slice(at + 1)),
  ]);
  expect(damaged.filter((link) => link !== fragment && !refuses(link))).toEqual([]);
});

test("a whole link opens whatever has been added to it", () => {
  const { fragment, holds } = samples[1];
  const wrapped = (joint) => fragment.match(/.{1,30}/g).join(joint);
  const escaped = (text) => text.replace(/[-_%]/g, (it) => `%${it.charCodeAt(0).toString(16)}`);
  const endings = [
    ".",
    ").",
    "%3E,",
    "%E3%80%82",
    "'s",
    "_",
    "abc123",
    "%",
    "?utm_source=mail",
    "&v2-x",
  ];
  const received = [
    ...endings.map((ending) => fragment + ending),
    ...["%20", "%0D%0A%3E%20", "=%0A", "%E2%80%8B", "%C2%AD", "<wbr>", "&amp;shy;"].map(wrapped),
    `!/${fragment}`,
    `${fragment}](https://example.com/#${fragment})`,
    escaped(escaped(fragment)),
    fragment.replace(/[-_]/g, "\\$&"),
    fragment.replaceAll("-", "&#45;"),
    fragment.replaceAll("-", "%E2%80%93"),
  ];
  for (const text of received) expect(decodeLink(text), text).toEqual(holds);
});

// LINK_DAMAGE_ROUNDS and LINK_DAMAGE_SEED make this a long search.
test("damage behind a right checksum gives a refusal or a whole program", () => {
  test.setTimeout(0);
  const random = seededRandom(Number(process.env.LINK_DAMAGE_SEED ?? 2));
  const { program, ...place } = samples[1].holds;
  const json = Buffer.from(JSON.stringify({ ...program, ...place }));
  const damage = (original) => {
    const bytes = [...original];
    for (let edits = 1 + random(4); edits > 0; edits--) {
      const from = random(bytes.length);
      const inserted = [[], [random(256)], bytes.slice(from, from + random(40))][random(3)];
      bytes.splice(random(bytes.length), random(3), ...inserted);
    }
    return Uint8Array.from(bytes);
  };
  const outcomes = new Set();
  for (let round = Number(process.env.LINK_DAMAGE_ROUNDS ?? 6000); round > 0; round--) {
    const fragment = seal(round % 2 ? damage(deflateRawSync(json)) : deflateRawSync(damage(json)));
    const refused = refuses(fragment);
    outcomes.add(refused);
    if (refused) continue;
    const opened = JSON.stringify(decodeLink(fragment));
    if (JSON.stringify(decodeLink(encodeLink(JSON.parse(opened)))) !== opened)
      throw new Error(fragment);
  }
  expect(outcomes.size).toBe(2);
});

test("contents of the wrong shape are refused", () => {
  expect(refuses(sealed({ files, addedLater: 1 }))).toBe(false);
  const many = Array.from({ length: 101 }, (_, name) => ({ name: `${name}`, text: "" }));
  const wrong = [
    null,
    { files: [] },
    { files: many },
    { files: [...files, ...files] },
    { files: [{ name: "", text: "" }] },
    { files: [{ name: "a", text: 1 }] },
    { files, input: null },
    { files, step: -1 },
    { files, step: 0.5 },
    { files, view: {} },
  ];
  expect(wrong.filter((contents) => !refuses(sealed(contents)))).toEqual([]);
});

test("the size limit is named, in both directions", () => {
  const huge = { files: [{ name: "main.ten", text: " ".repeat(50_000_000) }], input: "" };
  expect(() => decodeLink(sealed(huge))).toThrow("limit of 4 MiB");
  expect(() => encodeLink({ program: huge })).toThrow("limit of 4 MiB");
});

test("a later version is told from damage", () => {
  const checked = "v2-abc-";
  expect(() => decodeLink(checked + crc32(checked).toString(16).padStart(8, "0"))).toThrow("newer");
});

test("snippets keep markup as text", async () => {
  const hostile = [
    { name: "<b>x</b>\n# [a](b).ten", text: "```\n<script>alert(1)</script>\n````" },
    { name: "b.ten", text: "" },
  ];
  const html = await marked.parse(
    markdownSnippet({ files: hostile, input: "" }, "http://localhost/a)b/#v1"),
  );
  expect(new Set(html.match(/(?<=<)\w+/g))).toEqual(new Set(["p", "strong", "pre", "code", "a"]));
  expect(html.match(/<a [^>]*>/g)).toEqual(['<a href="http://localhost/a%29b/#v1">']);
  expect(html).toContain("```\n&lt;script&gt;alert(1)&lt;/script&gt;\n````");
  expect(iframeSnippet('http://localhost/"><script>')).not.toContain("<script>");
});
