import type { Binding, HeapObject, IndexObject } from "./data.ts";
import type { Phrase } from "./phrase.tsx";

/** Something that can be pointed at, with all that it takes to describe it. */
export interface Finding {
  /** For a variable, the object that it holds. */
  readonly object?: HeapObject | undefined;
  /** The object's index, or the object itself if it is one. */
  readonly index?: IndexObject | undefined;
  readonly slot?: number | undefined;
  /** A key that was asked for by name, which may have no slot. */
  readonly key?: string;
  /** A variable, or the row of `object` at `slot`. */
  readonly binding?: Binding | undefined;
  /** Of the variable's call. Absent for a global. */
  readonly depth?: number | undefined;
  /**
   * For what is no part of Ten's heap: its description, and the tags that it lights. The first is its
   * own, and the second that of what it refers to.
   */
  readonly note?: { readonly words: Phrase; readonly tags: readonly string[] };
}

export function isVariable({ binding, slot }: Finding): boolean {
  return binding !== undefined && slot === undefined;
}
