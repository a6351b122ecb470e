// A WebKitGTK window, through the WebDriver protocol. It needs a display, such as `xvfb-run`'s.

import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import { expect } from "@playwright/test";
import { findProgram } from "../support/browsers.ts";

/** Emits `line` for each line that the browser prints, which includes its pages' consoles. */
export interface Driver extends EventEmitter {
  send(method: string, path: string, body?: object): Promise<unknown>;
  close(): Promise<void>;
}

/** Opens a browser whose storage is empty. */
export async function startDriver(): Promise<Driver> {
  const port = await freePort();
  const program = findProgram("WEBKITDRIVER", ["WebKitWebDriver"]);
  // In a process group of its own, so that closing also ends a browser that has hung.
  const child = spawn(program, ["--host=127.0.0.1", `--port=${port}`], {
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
    // Without a graphics card, painting in software is far faster than an emulated OpenGL.
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" },
  });
  const exit = once(child, "exit");
  const kill = () => process.kill(-child.pid, "SIGKILL");
  // A test that times out may never get as far as closing.
  process.once("exit", kill);
  const close = async () => {
    process.off("exit", kill);
    kill();
    await exit;
  };
  const events = new EventEmitter();
  createInterface(child.stdout).on("line", (line) => events.emit("line", line));

  async function request(method: string, path: string, body?: object) {
    const address = `http://127.0.0.1:${port}${path}`;
    const response = await fetch(address, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  try {
    await expect(() => request("GET", "/status")).toPass({ intervals: [20], timeout: 30_000 });
    const args = ["--automation", "--enable-write-console-messages-to-stdout=true"];
    const { sessionId } = await request("POST", "/session", {
      capabilities: { alwaysMatch: { "webkitgtk:browserOptions": { args } } },
    });
    const send = (method, path, body) => request(method, `/session/${sessionId}${path}`, body);
    return Object.assign(events, { send, close });
  } catch (error) {
    await close();
    throw error;
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
