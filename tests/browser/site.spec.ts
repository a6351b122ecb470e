import { expect, test } from "./support/playground.ts";

test("the built site opens from a subfolder", async ({ playground }) => {
  await expect(playground.heap).toBeVisible();
});
