/** The page's end of the protocol. */

import type { Answer, Argument, Notices, RequestName, WorkerMessage } from "./protocol.ts";

interface Pending {
  resolve(answer: never): void;
  reject(error: Error): void;
}

/** A worker with a Wasm instance of its own, started by the first request. */
export class Connection {
  #worker: Worker | null = null;
  #nextId = 0;
  readonly #pending = new Map<number, Pending>();
  readonly #listeners = new Set<{ name: keyof Notices; listen(payload: never): void }>();

  request<Name extends RequestName>(name: Name, argument: Argument<Name>): Promise<Answer<Name>> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#pending.set(id, { resolve, reject });
      this.#worker ??= this.#start();
      this.#worker.postMessage({ id, name, argument });
    });
  }

  /** Listens for a notice, until the returned function is called. */
  on<Name extends keyof Notices>(name: Name, listen: (payload: Notices[Name]) => void): () => void {
    const listener = { name, listen };
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #start(): Worker {
    const worker = new Worker(new URL("./main.ts", import.meta.url), { type: "module" });
    worker.onmessage = (event: MessageEvent<WorkerMessage>) => this.#receive(event.data);
    return worker;
  }

  #receive(message: WorkerMessage): void {
    if (message.kind === "notice") {
      for (const { name, listen } of this.#listeners) {
        if (name === message.name) listen(message.payload as never);
      }
      return;
    }
    const pending = this.#pending.get(message.id);
    this.#pending.delete(message.id);
    if (message.kind === "answer") pending?.resolve(message.answer as never);
    else pending?.reject(new Error(message.reason));
  }
}

/** Runs the user's program and holds its heap. */
export const runtime = new Connection();
