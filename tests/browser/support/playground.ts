import type { Locator, Page } from "@playwright/test";
import * as playwright from "@playwright/test";
import * as webkit from "../webkit/index.ts";
import { type Site, serve } from "./server.ts";

const { test: base, expect } = process.env.TEN_BROWSER === "webkit" ? webkit : playwright;

/** The page as a user meets it, by its accessible names. */
export class Playground {
  readonly page: Page;
  readonly program: Locator;
  readonly completions: Locator;
  readonly output: Locator;
  readonly heap: Locator;
  readonly status: Locator;

  constructor(page: Page) {
    this.page = page;
    this.program = page.getByRole("textbox", { name: "Program" });
    this.completions = page.getByRole("listbox", { name: "Completions" }).getByRole("option");
    this.output = page.getByRole("log", { name: "Output" });
    this.heap = page.getByRole("region", { name: "Heap" });
    this.status = page.getByRole("status", { name: "State" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Picks `item` from the menu that the button `menu` opens. */
  async choose(menu: string, item: string | RegExp): Promise<void> {
    await this.button(menu).click();
    await this.page
      .getByRole("dialog", { name: menu })
      .getByRole("button", { name: item })
      .first()
      .click();
  }

  /** The text of the open file, which must be short enough for the editor to show whole. */
  async text(): Promise<string> {
    await this.program.waitFor();
    return (await this.program.locator(".cm-line").allTextContents()).join("\n");
  }

  async addFile(name: string, text: string): Promise<void> {
    await this.button("New file").click();
    await this.page.getByRole("textbox", { name: "File name" }).fill(name);
    await this.page.keyboard.press("Enter");
    await this.write(text);
  }

  /** Presses Share and gives the link from the address bar. */
  async share(): Promise<string> {
    await this.button("Share").click();
    return this.page.evaluate(() => location.href);
  }

  /** Types an entry into the REPL. */
  async enter(entry: string): Promise<void> {
    await this.page.getByRole("textbox", { name: "REPL" }).focus();
    await this.page.keyboard.type(`${entry}\n`);
  }

  /** Replaces the text of the open file. */
  async write(source: string): Promise<void> {
    await this.program.focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
  }

  /** Starts `source`, or else the program in the editor. */
  async start(source?: string): Promise<void> {
    if (source !== undefined) await this.write(source);
    await this.button("Run").click();
  }

  /** Runs a program to its end. */
  async run(source?: string): Promise<void> {
    await this.start(source);
    await expect(this.status).toHaveText(/Finished|Failed/);
  }
}

export async function openPlayground(page: Page, address = "./"): Promise<Playground> {
  await page.goto(address);
  return new Playground(page);
}

export const test = base.extend<{ playground: Playground }, { site: Site }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serve();
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site.url),

  /** The opened page. An uncaught error or a breach of the content security policy fails the test. */
  playground: async ({ page }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    await use(await openPlayground(page));
    expect(faults).toEqual([]);
  },
});

export { expect };
