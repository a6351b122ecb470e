/** The manual's pages, which are the files of `docs/` that a user of the page needs, and places in them. */

const sources = import.meta.glob<string>(
  [
    "../../../../docs/{from-other-languages,language,prelude,messages,playground,inspector,stepping,limits,links,lessons,snippets,compiled-tier,libten}.md",
    "../../../../docs/modules/*.md",
  ],
  { query: "?raw", import: "default" },
);

const FIRST_PAGES = [
  "from-other-languages",
  "language",
  "prelude",
  "playground",
  "inspector",
  "stepping",
  "messages",
];

const loaders = new Map(
  Object.entries(sources).map(([path, load]) => [path.replace(/^.*docs\/|\.md$/g, ""), load]),
);

export const pageNames = [
  ...new Set([...FIRST_PAGES.filter((name) => loaders.has(name)), ...loaders.keys()]),
];

export async function loadPage(name: string): Promise<string> {
  return (await loaders.get(name)?.()) ?? "";
}

/** A heading's name in a link, as on GitHub. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");
}

/** The place that a link on `page` leads to, or null if that is not in the page's manual. */
export function resolveLink(address: string, page = "language"): string | null {
  const [, path, hash = ""] = /^([\w./-]*)(#.*)?$/.exec(address) ?? [];
  if (path === undefined || path.startsWith("//")) return null;
  const { pathname } = new URL(path, `file:///${page}.md`);
  const name = pathname.slice(1).replace(/\.md$/, "");
  return loaders.has(name) ? name + hash : null;
}
