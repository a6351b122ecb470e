/** The runtime's Wasm module, which the page compiles once for all of its workers. */

import address from "../../../web/pkg/ten_bg.wasm?url";

let compiling: Promise<WebAssembly.Module> | null = null;

/** After a failure the next call tries again. */
export function compiledModule(): Promise<WebAssembly.Module> {
  compiling ??= compile().catch((error) => {
    compiling = null;
    throw error;
  });
  return compiling;
}

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`fetching it gave status ${response.status}`);
  // Streaming needs this type, which not every static host knows.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
