import "./manual.css";
import { TableOfContents, X } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { run } from "../../model/actions.ts";
import { manualPlace, narrow, narrowPane } from "../../model/layout.ts";
import { script } from "../../model/program.ts";
import { MaximiseButton } from "../../ui/MaximiseButton.tsx";
import { openProgram } from "../drafts/open-program.ts";
import { rowsOf } from "./entries.ts";
import { Markdown } from "./Markdown.tsx";
import { loadPage, pageNames } from "./places.ts";
import { createSearch, type Match } from "./search.ts";
import { type Section, sectionsOf } from "./sections.ts";

interface Library {
  readonly texts: ReadonlyMap<string, string>;
  readonly sections: readonly Section[];
  readonly search: (query: string) => Match[];
}

let loading: Promise<Library> | undefined;

export function Manual(): JSX.Element {
  const [library, setLibrary] = useState<Library | "loading" | "failed">("loading");
  const [query, setQuery] = useState("");
  const field = useRef<HTMLInputElement>(null);
  const place = manualPlace.value ?? "";

  useEffect(() => {
    loading ??= loadLibrary();
    loading.then(setLibrary, () => {
      loading = undefined;
      setLibrary("failed");
    });
    if (!narrow.value) field.current?.focus();
  }, []);

  function go(target: string | null): void {
    setQuery("");
    manualPlace.value = target;
  }

  function body(): JSX.Element | null {
    if (library === "loading") return null;
    if (library === "failed") return <p class="empty">The manual could not be fetched.</p>;
    if (query.trim() !== "") return <Matches library={library} query={query} onOpen={go} />;
    if (place === "") return <Contents sections={library.sections} onOpen={go} />;
    return <Page library={library} place={place} />;
  }

  return (
    <>
      <div class="bar manual-bar">
        <h2 class="bar-title">Manual</h2>
        <input
          ref={field}
          class="field"
          type="search"
          aria-label="Search the manual"
          placeholder="Search: fold, tail call, !="
          autocapitalize="off"
          value={query}
          onInput={(event) => setQuery(event.currentTarget.value)}
          onKeyDown={(event) => {
            const [best] =
              typeof library === "object" && event.key === "Enter" ? library.search(query) : [];
            if (best) go(best.section.place);
          }}
        />
        <button
          type="button"
          class="button quiet icon"
          aria-label="Contents"
          title="Contents"
          onClick={() => go("")}
        >
          <TableOfContents />
        </button>
        <MaximiseButton pane="manual" />
        <button
          type="button"
          class="button quiet icon"
          aria-label="Close the manual"
          title="Close"
          onClick={() => go(null)}
        >
          <X />
        </button>
      </div>
      {body()}
    </>
  );
}

function Contents({
  sections,
  onOpen,
}: {
  sections: readonly Section[];
  onOpen(place: string): void;
}): JSX.Element {
  const link = ({ place, title }: Section): JSX.Element => (
    <button key={place} type="button" class="link" onClick={() => onOpen(place)}>
      {title}
    </button>
  );
  return (
    <div class="manual-body manual-contents">
      {sections
        .filter(({ depth }) => depth === 1)
        .map((top) => (
          <div key={top.place}>
            <h3>{link(top)}</h3>
            <div>
              {sections.filter(({ page, depth }) => page === top.page && depth === 2).map(link)}
            </div>
          </div>
        ))}
    </div>
  );
}

function Matches({
  library,
  query,
  onOpen,
}: {
  library: Library;
  query: string;
  onOpen(place: string): void;
}): JSX.Element {
  const matches = library.search(query);
  const titleOf = (name: string): string | undefined =>
    library.sections.find(({ page }) => page === name)?.title;
  return (
    <div class="manual-body manual-matches">
      <p class={matches.length > 0 ? "visually-hidden" : "empty"} role="status">
        {matches.length > 0 ? `${matches.length} found` : `The manual has nothing on “${query}”.`}
      </p>
      {matches.map(({ section, excerpt: [before, word, after] }) => (
        <button
          key={section.place + section.title}
          type="button"
          class="manual-match"
          onClick={() => onOpen(section.place)}
        >
          <strong>{section.title}</strong> <small>{titleOf(section.page)}</small>
          <span>
            {before}
            <mark>{word}</mark>
            {after}
          </span>
        </button>
      ))}
    </div>
  );
}

function Page({ library, place }: { library: Library; place: string }): JSX.Element {
  const body = useRef<HTMLDivElement>(null);
  const [page = "", anchor] = place.split("#");

  useLayoutEffect(() => {
    const headings = [...(body.current?.querySelectorAll<HTMLElement>("[data-anchor]") ?? [])];
    const heading = headings.find(({ dataset }) => dataset.anchor === anchor) ?? headings[0];
    heading?.focus({ preventScroll: true });
    body.current?.scrollTo({ top: (heading?.offsetTop ?? 0) - 16 });
  }, [place, anchor]);

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
    <div ref={body} class="manual-body" tabIndex={0}>
      <Markdown text={library.texts.get(page) ?? ""} page={page} onTry={tryExample} />
    </div>
  );
}

function tryExample(source: string): void {
  openProgram(script(source), { title: "the example" });
  run();
  if (!narrow.value) return;
  manualPlace.value = null;
  narrowPane.value = "code";
}

async function loadLibrary(): Promise<Library> {
  const texts = await Promise.all(
    pageNames.map(async (name) => [name, await loadPage(name)] as const),
  );
  const sections = (await Promise.all(pageNames.map(sectionsOf))).flat();
  const rows = sections.filter(({ page }) => page.startsWith("modules/")).flatMap(rowsOf);
  return { texts: new Map(texts), sections, search: createSearch([...sections, ...rows]) };
}
