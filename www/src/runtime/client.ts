/** The page's end of the protocol. */

import { signal } from "@preact/signals";
import { WorkerGone } from "../model/run-protocol.ts";
import mainAddress from "./main.ts?worker&url";
import { compiledModule } from "./module.ts";
import type { Answer, Argument, Notices, RequestName, WorkerMessage } from "./protocol.ts";

interface Pending {
  resolve(answer: never): void;
  reject(error: Error): void;
}

const main = new URL(mainAddress, import.meta.url);
/** A worker must start from the page's own origin, which for a snippet may not be the site's. */
const workerScript =
  main.origin === location.origin
    ? main
    : URL.createObjectURL(
        new Blob([`import ${JSON.stringify(main)}`], { type: "text/javascript" }),
      );

/** How many workers have crashed or could not start. */
export const workersLost = signal(0);

/** A worker with a Wasm instance of its own, started by the first request. */
export class Connection {
  #worker: Worker | null = null;
  #instantiating: Promise<void> = Promise.resolve();
  #nextId = 1;
  readonly #pending = new Map<number, Pending>();
  readonly #listeners = new Set<{ name: keyof Notices; listen(payload: never): void }>();

  request<Name extends RequestName>(name: Name, argument: Argument<Name>): Promise<Answer<Name>> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#pending.set(id, { resolve, reject });
      const worker = this.#worker ?? this.#start();
      this.#instantiating.then(() => worker.postMessage({ id, name, argument })).catch(reject);
    });
  }

  on<Name extends keyof Notices>(name: Name, listen: (payload: Notices[Name]) => void): void {
    this.#listeners.add({ name, listen });
  }

  /** Ends the worker, whatever it is doing, and frees its memory. */
  discard(): void {
    this.#worker?.terminate();
    this.#worker = null;
    for (const { reject } of this.#pending.values())
      reject(new WorkerGone("The runtime has been replaced"));
    this.#pending.clear();
  }

  #start(): Worker {
    const worker = new Worker(workerScript, { type: "module" });
    const receive = (message: WorkerMessage): void => {
      if (this.#worker === worker) this.#receive(message);
    };
    const lose = (reason: string): void =>
      receive({ kind: "notice", name: "lost", payload: reason });
    worker.onmessage = (event: MessageEvent<WorkerMessage>) => receive(event.data);
    worker.onerror = (event) => lose(event.message ?? "its script could not be fetched");
    this.#worker = worker;
    this.#instantiating = compiledModule().then(
      (argument) => worker.postMessage({ id: 0, name: "instantiate", argument }),
      (error: Error) => lose(error.message),
    );
    return worker;
  }

  #receive(message: WorkerMessage): void {
    if (message.kind === "notice") {
      if (message.name === "lost") {
        this.discard();
        workersLost.value++;
      }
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

/** Answers the editor. It is a worker apart, so that the editor never waits for a program. */
export const assistant = new Connection();
