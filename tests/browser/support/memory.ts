import type { Page } from "@playwright/test";

/**
 * The bytes that a page keeps alive, DOM included. Compiled code is left out: the engine adds most
 * of a megabyte of it as the page warms up, which would hide a leak or pass for one.
 */
export async function liveBytes(page: Page): Promise<number> {
  const tools = await page.context().newCDPSession(page);
  const chunks: string[] = [];
  tools.on("HeapProfiler.addHeapSnapshotChunk", ({ chunk }) => chunks.push(chunk));
  await tools.send("HeapProfiler.takeHeapSnapshot");
  await tools.detach();

  const { snapshot, nodes } = JSON.parse(chunks.join(""));
  const fields = snapshot.meta.node_fields;
  const type = fields.indexOf("type");
  const size = fields.indexOf("self_size");
  const code = snapshot.meta.node_types[type].indexOf("code");
  let bytes = 0;
  for (let node = 0; node < nodes.length; node += fields.length) {
    if (nodes[node + type] !== code) bytes += nodes[node + size];
  }
  return bytes;
}
