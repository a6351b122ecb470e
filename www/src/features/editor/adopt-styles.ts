/**
 * CodeMirror puts its rules in a <style> element, which the content security policy forbids. This
 * sends them to a constructed sheet, in a layer that our own rules outrank.
 */

import { StyleModule } from "style-mod";

const sheet = new CSSStyleSheet();
const mounted = new Set<StyleModule>();

document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

StyleModule.mount = (_root, modules) => {
  const before = mounted.size;
  for (const module of [modules].flat()) mounted.add(module);
  if (mounted.size === before) return;
  sheet.replaceSync(
    `@layer codemirror { ${[...mounted].map((module) => module.getRules()).join("\n")} }`,
  );
};
