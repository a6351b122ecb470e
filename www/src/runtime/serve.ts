/** The worker's end of the protocol. */

import type {
  Answer,
  Argument,
  Notices,
  RequestMessage,
  RequestName,
  WorkerMessage,
} from "./protocol.ts";

const handlers = new Map<RequestName, (argument: never) => unknown>();

/** Answers the requests called `name`. What `handler` throws rejects the page's promise. */
export function handle<Name extends RequestName>(
  name: Name,
  handler: (argument: Argument<Name>) => Answer<Name> | Promise<Answer<Name>>,
): void {
  handlers.set(name, handler);
}

export function notify<Name extends keyof Notices>(name: Name, payload: Notices[Name]): void {
  send({ kind: "notice", name, payload });
}

export async function answer({ id, name, argument }: RequestMessage): Promise<void> {
  try {
    const handler = handlers.get(name);
    if (!handler) throw new Error(`No handler for the request '${name}'`);
    send({ kind: "answer", id, answer: await handler(argument as never) });
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    // A trap or a stack overflow (a RangeError) leaves the Wasm instance unusable.
    const trapped = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    if (trapped || name === "instantiate") notify("lost", reason);
    else send({ kind: "refusal", id, reason });
  }
}

function send(message: WorkerMessage): void {
  postMessage(message);
}
