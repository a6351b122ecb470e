/** The editor's questions to the compiler. Offsets here count UTF-16 code units. */

import { decodeFile } from "../../../web/pkg/ten.js";
import { handle } from "../worker/serve.ts";
import type { Problem } from "./problems.ts";

interface Place {
  readonly source: string;
  readonly offset: number;
}

interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Description {
  readonly name: string;
  readonly isPrelude: boolean;
  readonly signature?: string;
  /** The comment above its `def`. */
  readonly documentation?: string;
}

declare module "../worker/protocol.ts" {
  interface Requests {
    diagnose(source: string): Problem[];
    complete(place: Place): { from: number; items: (Description & { kind: string })[] } | null;
    describe(place: Place): (Description & Range) | null;
    define(place: Place): Range | null;
    judgeEntry(entry: string): "blank" | "incomplete" | "complete";
    decodeFile(bytes: Uint8Array): string;
  }
}

handle("decodeFile", decodeFile);
