/**
 * A worker's Wasm instance. It starts as the lean module, which has only what a first run needs. At
 * the first call of anything else the full module takes over, on the same memory.
 * `tools/split/main.js` makes the two.
 */

import fullAddress from "../../../web/pkg/full.wasm?url";
import { getImports, useExports } from "../../../web/pkg/ten.js";

type Functions = Record<string, (...values: unknown[]) => unknown>;

export function instantiate(leanModule: WebAssembly.Module): WebAssembly.Memory {
  const imports = getImports();
  let full: Functions | undefined;

  function takeOver(): Functions {
    // This also points the shared function table at the full module's code.
    const { exports } = new WebAssembly.Instance(fetchFullModule(), { ...imports, lean });
    useExports(exports);
    return exports as Functions;
  }

  function standIn(name: string): Functions[string] {
    return (...values) => {
      full ??= takeOver();
      return full[name]?.(...values);
    };
  }

  const later = new Proxy({}, { get: (_, name) => standIn(String(name)) });
  const lean = new WebAssembly.Instance(leanModule, { ...imports, later }).exports;
  useExports(lean);
  (lean as Functions).__wbindgen_start?.();
  return lean.memory as WebAssembly.Memory;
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
