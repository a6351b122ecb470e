/** The answers to "why?", in words. */

import type { FieldAccess, KeepingPath, PathLink } from "../data.ts";
import { count, figure } from "../format.ts";
import { code, type Phrase, say } from "../phrase.tsx";

/** A link that comes more often than this in a row is written once, with its count. */
const SPELLED_OUT = 3;

/** As in "Kept alive by `list.head`, then `.next` 40 times." */
export function describePath({ variable, call, links, folded }: KeepingPath): Phrase {
  if (variable === undefined)
    return say`No variable leads to it: the runtime holds it, for a call or an expression in progress.`;
  const parts: Phrase[] = [];
  let expression = variable;
  const endExpression = (): void => {
    const place = parts.length === 0 && call ? say` in ${callName(call)}` : [];
    if (expression) parts.push([...code(expression), ...place]);
    expression = "";
  };
  links.forEach((link, at) => {
    if (folded > 0 && at === links.length / 2) {
      endExpression();
      parts.push(say`${count(folded, "more reference")}`);
    }
    if (link.isField && link.times <= SPELLED_OUT) {
      for (let time = 0; time < link.times; time++) expression = withKey(expression, link.label);
    } else {
      endExpression();
      parts.push(describeLink(link));
    }
  });
  endExpression();
  return say`Kept alive by ${parts.flatMap((part, at) => (at > 0 ? [", then ", ...part] : part))}.`;
}

export function callName(name: string): Phrase {
  return name === "<anon>" ? say`a closure` : code(name);
}

/** Keeps the path valid source, in which `@0.x` would read as a Dec. */
function withKey(expression: string, key: string): string {
  return (key.startsWith(".") ? expression.replace(/@(\d+)$/, "@($1)") : expression) + key;
}

function describeLink({ label, isField, times }: PathLink): Phrase {
  const words = isField
    ? code(label)
    : label.split("`").flatMap((piece, at) => (at % 2 ? code(piece) : [piece]));
  return times > 1 ? say`${words} ${figure(times)} times` : words;
}

export function describeCounts({ hits, misses }: FieldAccess): string {
  return `${count(hits, "hit")} and ${count(misses, "miss", "misses")}`;
}

export function describeIndexes({ indexes, indexCount, hasMoreIndexes }: FieldAccess): string {
  if (indexCount <= indexes.length) return indexes.map(({ name }) => name).join(", ");
  return `${hasMoreIndexes ? "over " : ""}${figure(indexCount)} indexes`;
}

/** Why an access misses, unless there is nothing to say. */
export function diagnose(access: FieldAccess): Phrase {
  const { thrashes, isComputed, hits, misses, switches, absences } = access;
  if (thrashes) {
    return say`It remembers the slot for one index, and ${figure(switches)} times the next record was on another. Records from one constructor, without ${code("sep")}, would all hit.`;
  }
  if (misses <= Math.max(1, hits)) return [];
  if (isComputed)
    return say`Its key is computed, so it can remember no slot. Only an array's positions hit.`;
  return absences * 2 > misses
    ? say`The index had no such key ${count(absences, "time")}, and only a key that is found is remembered.`
    : [];
}
