/**
 * A scene is a heap laid out, ready to draw. It is plain data, with a natural size.
 *
 * There are two stages that make them: `indexes/` draws records under the index that they share, and
 * `structure/` draws them with their keys. Neither knows of the page, nor does `Drawing`.
 */

import type { Graph, ObjectId, SourcePlace } from "../data.ts";
import type { Arrow } from "./arrows.ts";
import type { Card } from "./card.ts";
import type { Box, Size } from "./geometry.ts";

export type PlacedCard = Card & Box;

/** The tinted ground of a family. */
export interface Panel extends Box {
  readonly id: string;
  readonly look: string;
}

export interface Scene extends Size {
  readonly panels: readonly Panel[];
  readonly cards: readonly PlacedCard[];
  readonly arrows: readonly Arrow[];
  /** Large enough for this scene and those before it. */
  readonly reach: Size;
}

/** A stage remembers its earlier scenes, so that objects keep their places from step to step. */
export interface Stage {
  /** `room` is what can be seen at a size that is easy to read. Calls may be folded to fit it. */
  arrange(graph: Graph, room: Size, allCalls?: boolean): Scene;
}

export interface StageOptions {
  /** The source of a place, on one line. */
  readonly excerpt: (place: SourcePlace) => string;
  /** An object to put next to the variables, ahead of its turn. */
  readonly foremost?: ObjectId | undefined;
}
