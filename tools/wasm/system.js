// The process's streams and files, behaving as they do for the `ten` command.

// An `import` would also load every part of these that Node leaves until its first use.
const fs = process.getBuiltinModule("node:fs");
const { getSystemErrorMap } = process.getBuiltinModule("node:util");

const DEFAULT_LIBRARIES = "/usr/lib/ten:/usr/lib64/ten:/usr/local/lib/ten:/usr/local/lib64/ten";
const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };

/**
 * Blocks until all is written, so that a slow reader slows the program and nothing piles up.
 * @param {Uint8Array} bytes
 * @param {import("ten-lang").Stream} stream
 */
export function write(bytes, stream) {
  try {
    for (let done = 0; done < bytes.length; ) {
      done += whenReady(() => fs.writeSync(DESCRIPTORS[stream], bytes, done));
    }
  } catch (error) {
    // With nowhere left to complain, the exit code must still tell what happened.
    if (stream === "stderr") return;
    if (codeOf(error) === "EPIPE") process.exit(0);
    giveUp(`Cannot write the output: ${describe(error)}`);
  }
}

/** The next piece of standard input, or null at its end. */
export function readInput() {
  const buffer = new Uint8Array(64 * 1024);
  try {
    const length = whenReady(() => fs.readSync(DESCRIPTORS.stdin, buffer));
    return length === 0 ? null : buffer.subarray(0, length);
  } catch (error) {
    giveUp(describe(error));
  }
}

/**
 * Ends the process with an error that has no place in any program.
 * @param {string} message
 * @returns {never}
 */
export function giveUp(message) {
  write(Buffer.from(`Error: ${message}\n`), "stderr");
  process.exit(1);
}

/** @type {import("ten-lang").FileSystem} */
export const disk = {
  find: (path) => (status(path)?.isFile() ? fs.realpathSync.native(path) : undefined),
  read(path) {
    try {
      return fs.readFileSync(path);
    } catch (error) {
      throw new Error(describe(error));
    }
  },
  subdirectories(path) {
    const names = unlessItFails(() => fs.readdirSync(path)) ?? [];
    return names.filter((name) => status(`${path}/${name}`)?.isDirectory());
  },
  libraries: (process.env.TEN_LIBRARY_PATH || DEFAULT_LIBRARIES).split(":"),
};

/** @param {string} path */
function status(path) {
  return unlessItFails(() => fs.statSync(path));
}

/**
 * @template T
 * @param {() => T} action
 */
function unlessItFails(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/**
 * Waits on a stream that the parent process has left in non-blocking mode.
 * @param {() => number} transfer
 */
function whenReady(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @param {unknown} error */
function codeOf(error) {
  return /** @type {NodeJS.ErrnoException} */ (error).code;
}

/**
 * The system's message, in the C library's words.
 * @param {unknown} error
 */
function describe(error) {
  if (codeOf(error) === "EISDIR") return "Is a directory";
  const { errno = 0, message } = /** @type {NodeJS.ErrnoException} */ (error);
  const text = getSystemErrorMap().get(errno)?.[1] ?? message;
  return text.charAt(0).toUpperCase() + text.slice(1);
}
