import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { keyboardOf, mouseOf } from "./devices.ts";
import type { Driver } from "./driver.ts";
import { WebKitLocator } from "./locator.ts";

const HELPERS = [
  createRequire(import.meta.url).resolve(
    "@testing-library/dom/dist/@testing-library/dom.umd.min.js",
  ),
  new URL("in-page.js", import.meta.url),
]
  .map((file) => readFileSync(file, "utf8"))
  .join("\n");

/** The part of Playwright's `Page` that the main tests use. */
export class WebKitPage {
  readonly keyboard = keyboardOf(this);
  readonly mouse = mouseOf(this);
  readonly #body = new WebKitLocator(this);
  readonly #driver: Driver;
  readonly #baseURL: string;

  constructor(driver: Driver, baseURL: string) {
    this.#driver = driver;
    this.#baseURL = baseURL;
  }

  locator = this.#body.locator;
  getByRole = this.#body.getByRole;
  getByText = this.#body.getByText;

  send = (method: string, path: string, body: object = {}) => this.#driver.send(method, path, body);
  goto = (address: string) => this.send("POST", "/url", { url: new URL(address, this.#baseURL) });
  reload = () => this.send("POST", "/refresh");
  goBack = () => this.send("POST", "/back");
  goForward = () => this.send("POST", "/forward");

  async screenshot(): Promise<Buffer> {
    return Buffer.from(`${await this.#driver.send("GET", "/screenshot")}`, "base64");
  }

  async setViewportSize({ width, height }): Promise<void> {
    const frame = await this.evaluate(() => [outerWidth - innerWidth, outerHeight - innerHeight]);
    await this.send("POST", "/window/rect", { width: width + frame[0], height: height + frame[1] });
  }

  on(event: "pageerror" | "console", listener): void {
    this.#driver.on("line", (line: string) => {
      if (event === "console") listener({ text: () => line });
      else if (line.includes("CONSOLE JS ERROR")) listener(new Error(line));
    });
  }

  /** `action` is a function or its source. Values cross as JSON, which may hold any text. */
  async evaluate(action, argument?) {
    const script = `return window.webKitTests && (async () => {
      try {
        return JSON.stringify({ value: await (${action})(JSON.parse(arguments[0]).argument) });
      } catch (error) {
        return JSON.stringify({ error: String(error) });
      }
    })()`;
    const run = (script) =>
      this.send("POST", "/execute/sync", { script, args: [JSON.stringify({ argument })] });
    // Each new document needs the helpers again.
    const { value, error } = JSON.parse(
      (await run(script)) ?? (await run(`${HELPERS}\n${script}`)),
    );
    if (error) throw new Error(error);
    return value;
  }
}
