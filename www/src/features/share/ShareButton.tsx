import { Check, Code, Download, FileText, Link, SquareCode, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { lesson, lessonQuery } from "../../model/layout.ts";
import { SAFE_LINK_LENGTH } from "../../model/limits.ts";
import { encodeLink, LinkError } from "../../model/link.ts";
import type { Program } from "../../model/program.ts";
import { Popover } from "../../ui/Popover.tsx";
import { saveEdits } from "../drafts/autosave.ts";
import { downloadProgram } from "../files/download.ts";
import { currentShared } from "./address.ts";
import { pageAddress, setFragment } from "./history.ts";
import { elementSnippet, iframeSnippet, markdownSnippet } from "./snippets.ts";

interface Offer {
  readonly what: string;
  readonly text: string;
  readonly clipboard: "asked" | "took" | "refused";
}

type Sharing = { readonly program: Program } & (
  | { readonly fragment: string }
  | { readonly refusal: string }
);

export function ShareButton(): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  const [sharing, setSharing] = useState<Sharing | null>(null);
  const [offer, setOffer] = useState<Offer | null>(null);

  async function copy(what: string, text: string): Promise<void> {
    setOffer({ what, text, clipboard: "asked" });
    try {
      await navigator.clipboard.writeText(text);
      setOffer({ what, text, clipboard: "took" });
    } catch {
      setOffer({ what, text, clipboard: "refused" });
    }
  }

  function share(): void {
    saveEdits();
    const shared = currentShared();
    try {
      const fragment = encodeLink(shared);
      setFragment(fragment);
      setSharing({ program: shared.program, fragment });
      copy("Link", linkTo(fragment));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      setSharing({ program: shared.program, refusal: error.message });
    }
  }

  const warning = sharing && warningFor(sharing);
  return (
    <>
      <button ref={button} type="button" class="button" aria-haspopup="dialog" onClick={share}>
        <Link />
        <span class="label-if-room">Share</span>
      </button>
      {sharing && (
        <Popover
          label="Link to this program"
          class="share"
          anchor={button}
          onClose={() => setSharing(null)}
        >
          {"fragment" in sharing && offer && (
            <>
              <OfferedText offer={offer} />
              <div class="share-buttons">
                <button
                  type="button"
                  class="button"
                  onClick={() => copy("Link", linkTo(sharing.fragment))}
                >
                  <Link /> Copy link
                </button>
                <button
                  type="button"
                  class="button"
                  onClick={() =>
                    copy("Markdown", markdownSnippet(sharing.program, linkTo(sharing.fragment)))
                  }
                >
                  <FileText /> Copy Markdown
                </button>
                <button
                  type="button"
                  class="button"
                  title="A compact playground to embed in your own page"
                  onClick={() =>
                    copy("Embed code", iframeSnippet(linkTo(sharing.fragment, "?embed")))
                  }
                >
                  <Code /> Copy iframe
                </button>
                <button
                  type="button"
                  class="button"
                  title="A light, runnable example for your own page, book or slides"
                  onClick={() => copy("Snippet", elementSnippet(currentShared(), location.href))}
                >
                  <SquareCode /> Copy snippet
                </button>
              </div>
              <p class="muted">
                The link itself holds the program, its input and your view. Nothing is uploaded.
              </p>
            </>
          )}
          {warning && (
            <div class="share-warning" role="alert">
              <TriangleAlert />
              <p>{warning} A file is safer.</p>
              <button type="button" class="button" onClick={() => downloadProgram(sharing.program)}>
                <Download /> Download
              </button>
            </div>
          )}
        </Popover>
      )}
    </>
  );
}

function OfferedText({ offer: { what, text, clipboard } }: { offer: Offer }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    if (clipboard === "refused") field.current?.focus();
  }, [clipboard]);
  const headings = {
    asked: what,
    took: `${what} copied`,
    refused: "The clipboard refused. Copy this yourself:",
  };
  return (
    <>
      <p class="share-heading" role="status">
        {clipboard === "took" && <Check />}
        {headings[clipboard]}
      </p>
      <textarea
        ref={field}
        class="field"
        aria-label={what}
        readOnly
        rows={3}
        value={text}
        onFocus={(event) => event.currentTarget.select()}
      />
    </>
  );
}

/** An answer to one of a course's lessons opens beside that lesson. */
function linkTo(fragment: string, query = lessonQuery(lesson.value || null)): string {
  return `${pageAddress(query)}#${fragment}`;
}

function warningFor(sharing: Sharing): string | null {
  if ("refusal" in sharing) return sharing.refusal;
  const { length } = linkTo(sharing.fragment);
  if (length <= SAFE_LINK_LENGTH) return null;
  const [actual, safe] = [length, SAFE_LINK_LENGTH].map((count) => count.toLocaleString("en"));
  return `This link is long: ${actual} characters. Some apps cut links off at ${safe}.`;
}
