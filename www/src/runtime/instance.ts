/**
 * A worker's Wasm instance. It starts as the lean module, which has only what a first run needs. The
 * full module takes over, on the same memory, when the page has it or at the first call that needs it.
 * `tools/split/main.js` makes the two.
 */

import fullAddress from "../../../web/pkg/full.wasm?url";
import { getImports, useExports } from "../../../web/pkg/ten.js";

type Functions = Record<string, (...values: unknown[]) => unknown>;

interface Instance {
  readonly memory: WebAssembly.Memory;
  takeOver(fullModule: WebAssembly.Module): void;
}

export function instantiate(leanModule: WebAssembly.Module): Instance {
  const imports = getImports();
  let full: Functions | undefined;

  function takeOver(fullModule: WebAssembly.Module): void {
    if (full) return;
    // This also points the shared function table at the full module's code.
    const { exports } = new WebAssembly.Instance(fullModule, { ...imports, lean });
    useExports(exports);
    full = exports as Functions;
  }

  function standIn(name: string): Functions[string] {
    return (...values) => {
      if (!full) takeOver(fetchFullModule());
      return full?.[name]?.(...values);
    };
  }

  const later = new Proxy({}, { get: (_, name) => standIn(String(name)) });
  const lean = new WebAssembly.Instance(leanModule, { ...imports, later }).exports;
  useExports(lean);
  (lean as Functions).__wbindgen_start?.();
  return { memory: lean.memory as WebAssembly.Memory, takeOver };
}

/** Wasm code is waiting further up the stack, so this cannot be asynchronous. A worker may block. */
function fetchFullModule(): WebAssembly.Module {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", fullAddress, false);
    request.responseType = "arraybuffer";
    request.send();
    return new WebAssembly.Module(request.response);
  } catch {
    // Like a trap, this leaves the instance half-way through a call.
    throw new WebAssembly.RuntimeError("a part of it could not be fetched");
  }
}
