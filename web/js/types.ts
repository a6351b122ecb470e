/** Text, or its bytes. Ten's strings are bytes, and need not be UTF-8. */
export type Contents = string | Uint8Array;

/** `show` writes to `stdout`, and `warn` to `stderr`. */
export type Stream = "stdout" | "stderr";

/** Where modules come from. Paths use `/`. Every function must answer at once. */
export interface FileSystem {
  /** The one full path of the regular file at `path`, or undefined if there is none. */
  find(path: string): string | undefined;
  /** The contents of a file that `find` gave. What this throws fails the import. */
  read(path: string): Contents;
  /** The names of the directories in the one at `path`. Only `lib:` modules need it. */
  subdirectories?(path: string): readonly string[];
  /** The directories that hold `lib:` modules, in the order of search. */
  readonly libraries?: readonly string[];
}

/** How a closed shape is drawn: first the inside, then the outline. A colour is `#rrggbb`. */
export interface Paint {
  readonly fill: string | null;
  readonly stroke: string | null;
  readonly strokeWidth: number;
}

/** One thing that `std:draw` does. The first is a `clear`. Later releases may add kinds. */
export type Drawing = Readonly<
  | { kind: "clear"; width: number; height: number; colour: string }
  | {
      kind: "line";
      x1: number;
      y1: number;
      x2: number;
      y2: number;
      stroke: string;
      strokeWidth: number;
    }
  | ({ kind: "rect"; x: number; y: number; width: number; height: number } & Paint)
  | ({ kind: "circle"; x: number; y: number; radius: number } & Paint)
  | ({ kind: "polygon"; points: readonly (readonly [number, number])[] } & Paint)
  | { kind: "text"; x: number; y: number; text: string; size: number; colour: string }
  | { kind: "pixel"; x: number; y: number; colour: string }
  | { kind: "frame" }
>;

export interface Options {
  /** Takes the output as text. Without this or `write`, the output is dropped. */
  output?(text: string, stream: Stream): void;
  /** Takes the output as bytes. */
  write?(bytes: Uint8Array, stream: Stream): void;
  /** Takes the latest drawings. A `frame` ends its batch, and the run waits for a promise from this. */
  draw?(drawings: Drawing[]): unknown;
  /**
   * What `input()` reads: all of it, or a function that gives the next piece, of any length, and
   * null at the end. By default there is none.
   */
  readonly input?: Contents | (() => Contents | null | Promise<Contents | null>);
  /** Files for `require`, by path. */
  readonly files?: Readonly<Record<string, Contents>> | FileSystem;
  /** The most living data, in bytes. The default is 1 GiB. */
  readonly heapLimit?: number;
  /** The seed of `rand`, a whole number. The default is 0. */
  readonly seed?: number;
  /** When code is compiled to Wasm. It changes nothing but the time. The default is `"hot"`. */
  readonly jit?: "never" | "hot" | "always";
  /** `args` of `std:system`. By default there are none. */
  readonly args?: readonly string[];
  /** The Wasm module, for a bundler that moves it. Only the first `Ten.create` looks at this. */
  readonly wasm?: string | URL | BufferSource | WebAssembly.Module;
}

export interface EvaluateOptions {
  /** Stops the run. */
  readonly signal?: AbortSignal;
}

export interface RunOptions extends EvaluateOptions {
  /** The script's path. Errors show it, and `pro:` modules lie beside it. The default is `main.ten`. */
  readonly name?: string;
  /** Makes the script's top-level variables globals, which later runs and entries see. */
  readonly global?: boolean;
}

export interface TenError {
  /** The error value, as `errval` would give it. */
  readonly message: string;
  /** All that the `ten` command would print: the message, the source, a hint and the trace. */
  readonly report: string;
  /** Lines and columns count from 1, and columns count characters. */
  readonly location?: { readonly file: string; readonly line: number; readonly column: number };
}

export type Unfinished =
  { readonly status: "failed"; readonly error: TenError } | { readonly status: "stopped" };

/** `exitCode` is there if the program called `exit` of `std:system`. */
export type Finished = { readonly status: "finished"; readonly exitCode?: number };

export type RunResult = Finished | Unfinished;

/** `value` is the expression's result as the REPL prints it. */
export type EvaluateResult = (Finished & { readonly value: string }) | Unfinished;
