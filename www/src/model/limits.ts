/** The page's own limits. The manual lists them. */

export const HEAP_BYTES = 512 * 1024 * 1024;

/** A replay's checkpoints: how much memory they may take, how many there may be, and how close. */
export const CHECKPOINTS = { bytes: 256 * 1024 * 1024, count: 1000, milliseconds: 15 };

/** The output that is kept from the start of a run, and from its end. */
export const OUTPUT_HEAD = { lines: 10_000, characters: 500_000 };
export const OUTPUT_TAIL = { lines: 500, characters: 20_000 };

/** A program that the page starts by itself is stopped past either of these. */
export const PREVIEW_MILLISECONDS = 2000;
export const PREVIEW_MEMORY_BYTES = 128 * 1024 * 1024;

/** The steps of a run that took longer are counted only when someone wants them. */
export const QUICK_RUN_MILLISECONDS = 1000;

export const LINK_UNPACKED_BYTES = 4 * 1024 * 1024;
/** Some chat and mail programs clip longer links. */
export const SAFE_LINK_LENGTH = 2000;

export const FILE_COUNT = 100;
export const FILE_NAME_LENGTH = 255;
export const OPENED_FILE_BYTES = 16 * 1024 * 1024;

export function inMebibytes(bytes: number): string {
  return `${bytes / (1024 * 1024)} MiB`;
}
