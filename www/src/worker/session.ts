/** What a worker keeps between requests. */

export const session = {
  memory: null as WebAssembly.Memory | null,
};
