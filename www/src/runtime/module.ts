/** The runtime's two Wasm modules, which the page compiles once for all of its workers. */

import fullAddress from "../../../web/pkg/full.wasm?url";
import leanAddress from "../../../web/pkg/lean.wasm?url";

let compiling: Promise<WebAssembly.Module> | null = null;

/** Absent until `prepareFullModule` has it. Meanwhile a worker that needs it fetches its own. */
export let fullModule: WebAssembly.Module | undefined;

/** The lean module. After a failure the next call tries again. */
export function compiledModule(): Promise<WebAssembly.Module> {
  compiling ??= compile(leanAddress).catch((error) => {
    compiling = null;
    throw error;
  });
  return compiling;
}

/** Saves a later run from stopping to fetch and compile the full module. */
export async function prepareFullModule(): Promise<void> {
  fullModule ??= await compile(fullAddress).catch(() => undefined);
}

async function compile(address: string): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`fetching it gave status ${response.status}`);
  // Streaming needs this type, which not every static host knows.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
