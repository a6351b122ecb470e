import "./prose.css";
import { highlightCode } from "@lezer/highlight";
import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { type ComponentChildren, h, type JSX } from "preact";
import { useMemo } from "preact/hooks";
import { manualPlace } from "../../model/layout.ts";
import { tenHighlighter, tenLanguage } from "../editor/language.ts";
import { anchorOf, resolveLink } from "./places.ts";

/** Draws a link of a kind that only the caller knows, and gives undefined for any other. */
export type OwnLink = (address: string, children: ComponentChildren) => JSX.Element | undefined;

interface Props {
  readonly text: string;
  /** The manual's page that links start from. A link such as `prelude.md#sep` opens the manual. */
  readonly page?: string;
  /** If given, each Ten listing gets a button that calls this. */
  readonly onTry?: (source: string) => void;
  readonly ownLink?: OwnLink;
}

type Context = Omit<Props, "text"> & { readonly depth: number };

/** A lesson may be a stranger's. What it nests deeper than this is shown as it was written. */
const MOST_DEPTH = 20;

/** Markdown as elements, never through HTML, so that no text can turn into markup. */
export function Markdown({ text, page, onTry, ownLink }: Props): JSX.Element {
  return useMemo(
    () => <div class="prose">{renderAll(lex(text), { page, onTry, ownLink, depth: 0 })}</div>,
    [text, page, onTry, ownLink],
  );
}

export function TenCode({ source }: { source: string }): JSX.Element {
  const pieces: ComponentChildren[] = [];
  highlightCode(
    source,
    tenLanguage.parser.parse(source),
    tenHighlighter,
    (text, classes) => pieces.push(classes ? <span class={classes}>{text}</span> : text),
    () => pieces.push("\n"),
  );
  return <code>{pieces}</code>;
}

function lex(text: string): Token[] {
  try {
    return Lexer.lex(text);
  } catch {
    // Nesting can overflow the stack.
    return [{ type: "code", raw: text, text }];
  }
}

function renderAll(tokens: readonly Token[] = [], outer: Context): ComponentChildren[] {
  if (outer.depth > MOST_DEPTH) return tokens.map(({ raw }) => raw);
  const context = { ...outer, depth: outer.depth + 1 };
  const rendered = [];
  for (let at = 0; at < tokens.length; at++) {
    // Tables write code that holds a bar as <code>&#124;</code>. That and <br> are all the HTML known.
    if (tokens[at]?.raw === "<code>" && tokens[at + 2]?.raw === "</code>") {
      rendered.push(<code>{decodeEntities(tokens[at + 1]?.raw ?? "")}</code>);
      at += 2;
    } else {
      rendered.push(renderToken(tokens[at] as MarkedToken, context));
    }
  }
  return rendered;
}

function renderToken(token: MarkedToken, context: Context): ComponentChildren {
  const children = "tokens" in token && token.tokens ? renderAll(token.tokens, context) : null;
  switch (token.type) {
    case "heading":
      // The page has its own first-level heading.
      return h(
        `h${Math.min(6, token.depth + 1)}`,
        { "data-anchor": anchorOf(token.text), tabIndex: -1 },
        children,
      );
    case "paragraph":
      return <p>{children}</p>;
    case "blockquote":
    case "strong":
    case "em":
    case "del":
    case "br":
    case "hr":
      return h(token.type, null, children);
    case "list":
      return h(
        token.ordered ? "ol" : "ul",
        { start: token.start || undefined },
        token.items.map((item) => h("li", null, renderAll(item.tokens, context))),
      );
    case "table":
      return renderTable(token, context);
    case "code":
      return renderListing(token, context);
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return context.ownLink?.(token.href, children) ?? renderLink(token.href, children, context);
    case "text":
      return children ?? decodeEntities(token.text);
    case "html":
      return token.text === "<br>" ? <br /> : token.text;
    case "escape":
    case "image":
      return token.text;
    default:
      return null;
  }
}

function renderTable({ header, rows }: Tokens.Table, context: Context): JSX.Element {
  // In a column of this name, each cell is a program, with one piece of code for each line.
  const programs = header.findIndex(({ text }) => text === "In Ten");
  const renderCell = ({ header, tokens }: Tokens.TableCell, column: number): JSX.Element => {
    if (header || column !== programs)
      return h(header ? "th" : "td", null, renderAll(tokens, context));
    const text = tokens
      .flatMap((token) => (token.type === "codespan" ? token.text : []))
      .join("\n");
    return <td>{renderListing({ type: "code", raw: text, lang: "ten", text }, context)}</td>;
  };
  const row = (cells: Tokens.TableCell[]): JSX.Element => h("tr", null, cells.map(renderCell));
  return (
    <table class={programs >= 0 ? "pairs" : undefined}>
      <thead>{row(header)}</thead>
      <tbody>{rows.map(row)}</tbody>
    </table>
  );
}

function renderListing({ lang, text }: Tokens.Code, { onTry }: Context): JSX.Element {
  return (
    <div class="listing" data-language={lang}>
      {lang === "ten" && onTry && (
        <button type="button" class="button" onClick={() => onTry(`${text}\n`)}>
          Try it
        </button>
      )}
      <pre>{lang === "ten" ? <TenCode source={text} /> : <code>{text}</code>}</pre>
    </div>
  );
}

function renderLink(
  address: string,
  children: ComponentChildren,
  { page }: Context,
): ComponentChildren {
  if (/^https?:/.test(address)) {
    return (
      <a href={address} target="_blank" rel="noreferrer">
        {children}
      </a>
    );
  }
  const place = resolveLink(address, page);
  if (!place) return children;
  // Not an <a>: the address bar's fragment is for shared programs.
  return (
    <button
      type="button"
      class="link"
      onClick={() => {
        manualPlace.value = place;
      }}
    >
      {children}
    </button>
  );
}

function decodeEntities(text: string): string {
  const named: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: "\u00a0" };
  return text.replace(/&(?:#(\d{1,5})|(lt|gt|amp|quot|nbsp));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(code)) : (named[name] ?? ""),
  );
}
