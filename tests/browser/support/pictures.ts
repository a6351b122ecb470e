// Heaps from the Wasm build, and what can be wrong with a scene, without a page.

import { readdirSync, readFileSync } from "node:fs";
import { filesByPath } from "../../../web/js/files.ts";
import { initSync, Machine, Move } from "../../../web/pkg/ten.js";
import { onCurve } from "../../../www/src/features/inspector/diagram/direct.ts";
import { crowds } from "../../../www/src/features/inspector/diagram/geometry.ts";

initSync({ module: readFileSync(new URL("../../../web/pkg/ten_bg.wasm", import.meta.url)) });

const folder = new URL("../../pictures/", import.meta.url);

/** Programs that build ordinary data structures, by name. */
export const pictures: Record<string, string> = Object.fromEntries(
  readdirSync(folder).map((file) => [
    file.replace(".ten", ""),
    readFileSync(new URL(file, folder), "utf8"),
  ]),
);

const QUERY = { budget: 40, rows: 64, prelude: false, unfold: [] };

/** The graph at each of the first `steps` steps of a run, and last the one at its end. */
export function graphsOf(source: string, steps = 0, closures = false) {
  const machine = new Machine(
    filesByPath(() => undefined),
    1 << 26,
    0n,
    true,
  );
  machine.startRecording("main.ten", new TextEncoder().encode(source), new Uint8Array());
  machine.run(1e7);
  const end = machine.graph({ ...QUERY, closures });
  const graphs = [];
  while (graphs.length < steps) {
    machine.travel(graphs.length, Move.Into, "");
    if (machine.advanceReplay(1e6)?.state !== "paused") break;
    graphs.push(machine.graph({ ...QUERY, closures }));
  }
  machine.free();
  return [...graphs, end];
}

/** Boxes that overlap, arrows that cross a box or run aslant, and references without an arrow. */
export function faultsOf({ cards, arrows }): string[] {
  const boxes = cards.flatMap((card) =>
    card.tray ? { ...card.tray, x: card.x + card.tray.x, y: card.y + card.tray.y, card } : [],
  );
  const faults = boxes.flatMap((a, at) =>
    boxes
      .slice(0, at)
      .filter((b) => crowds(a, b, { width: 0, height: 0 }))
      .map((b) => `${a.card.name} overlaps ${b.card.name}`),
  );
  const holder = ({ x, y }) =>
    boxes.find(
      (it) => x > it.x + 1 && x < it.x + it.width - 1 && y > it.y + 1 && y < it.y + it.height - 1,
    );
  for (const { id, points, isCurved } of arrows) {
    // The first stretch may lead from a dot to the edge of its own box.
    const outside = holder(points[0]) ? points.slice(1) : points;
    const stretches = isCurved
      ? [points.slice(-4)]
      : outside.slice(1).map((to, at) => [outside[at], to]);
    for (const stretch of stretches) {
      const [from, to] = stretch;
      if (!isCurved && from.x !== to.x && from.y !== to.y) faults.push(`arrow ${id} runs aslant`);
      const samples = Array.from({ length: 100 }, (_, at) => onCurve(stretch, at / 100));
      const crossed = samples.map(holder).find(Boolean);
      if (crossed) faults.push(`arrow ${id} crosses ${crossed.card.name}`);
    }
  }
  for (const card of cards) {
    for (const [at, { target, look }] of card.cells.entries()) {
      const isDrawn = target === undefined || arrows.some(({ id }) => id === `${card.id} ${at}`);
      if (!isDrawn && !look.startsWith("pointer")) faults.push(`${card.name} lacks an arrow`);
    }
  }
  return faults;
}
