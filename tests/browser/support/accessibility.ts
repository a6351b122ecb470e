import AxeBuilder from "@axe-core/playwright";
import { expect } from "./playground.ts";

export async function expectAccessible(page, part = "html") {
  const { violations } = await new AxeBuilder({ page }).include(part).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`))).toEqual(
    [],
  );
}
