import { type Finding, isVariable } from "../finding.ts";
import { tagsOfFinding } from "../tags.ts";
import { type Box, moved } from "./geometry.ts";
import type { Scene } from "./scene.ts";

/**
 * What should be in view when `finding` is selected: its own cell, the card that it refers to or else
 * the one that it is in, and that card's index. Each matters more than the next.
 */
export function sightsOf({ cards }: Scene, finding: Finding | undefined): Box[] {
  const cells = cards.flatMap((card) => card.cells.map((cell) => ({ card, cell })));
  const found = tagsOfFinding(finding)
    .map((tag) => cells.find(({ cell }) => cell.tags?.includes(tag)))
    .find(Boolean);
  if (!finding || !found) return [];
  const { card, cell } = found;
  const cardOf = (id: number | undefined): Box[] => cards.filter((it) => it.id === `${id}`);
  const referent = cardOf(cell.target);
  const home = isVariable(finding) ? [] : [card];
  // Selecting an index is asking which records share it.
  const sharers = cards.filter((it) => it.cells.some(({ target }) => `${target}` === card.id));
  const isIndex = finding.object === finding.index;
  return [
    moved(cell, card),
    ...referent,
    ...home,
    ...cardOf(finding.index?.id),
    ...(isIndex ? sharers : []),
  ];
}
