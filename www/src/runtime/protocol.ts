/**
 * The messages between the page and a worker.
 *
 * A feature adds its own in a file named `*.worker.ts`, anywhere under `src`:
 *
 *     declare module "./protocol.ts" {
 *       interface Requests {
 *         countObjects(query: { kind: string }): number;
 *       }
 *     }
 *     handle("countObjects", ({ kind }) => session.machine.countObjects(kind));
 *
 * The page then calls `await runtime.request("countObjects", { kind: "record" })`.
 */

import type { RunNotices, RunRequests } from "../model/run-protocol.ts";

/** What the page may ask, each as a function from its one argument to its answer. */
export interface Requests extends RunRequests {
  /** Always the first. The page compiles the module once, for all of its workers. */
  instantiate(module: WebAssembly.Module): void;
}

/** What a worker may say unasked, each with its payload. */
export interface Notices extends RunNotices {}

export type RequestName = keyof Requests;
export type Argument<Name extends RequestName> = Parameters<Requests[Name]>[0];
export type Answer<Name extends RequestName> = ReturnType<Requests[Name]>;

export interface RequestMessage {
  readonly id: number;
  readonly name: RequestName;
  readonly argument: unknown;
}

export type WorkerMessage =
  | { readonly kind: "answer"; readonly id: number; readonly answer: unknown }
  | { readonly kind: "refusal"; readonly id: number; readonly reason: string }
  | { readonly kind: "notice"; readonly name: keyof Notices; readonly payload: unknown };
