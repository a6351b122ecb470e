/** Opens each heap view, the lessons and the manual, and calls `check` at each. */
export async function visitEveryPart(page, check) {
  for (const opener of [".heap-tabs [role=tab]", ".toggle"]) {
    for (const button of await page.locator(opener).all()) {
      await button.click();
      await page.waitForTimeout(300);
      await check();
    }
  }
}
