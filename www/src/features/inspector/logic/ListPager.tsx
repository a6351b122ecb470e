import type { JSX } from "preact";
import type { Paged } from "../data.ts";
import { Pager } from "../parts/Pager.tsx";
import { unfold } from "./folding.ts";

interface Props {
  readonly what: "frames" | "choices" | "trail" | "pages" | "clauses";
  readonly page: Paged<unknown>;
}

/** Goes to any part of one of a query's or a database's lists. */
export function ListPager({ what, page }: Props): JSX.Element {
  return (
    <Pager
      what={what === "trail" ? "trail entries" : what}
      page={page}
      length={page.items.length}
      onTurn={(from) => unfold({ [what]: from })}
    />
  );
}
