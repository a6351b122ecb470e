/** The page's one canvas, which outlives the Picture's place in the layout. */

import { type EncodedDrawings, readDrawings } from "../../../../web/js/drawings.ts";
import { Painter } from "../../ui/painter.ts";

const canvas = Object.assign(document.createElement("canvas"), { width: 400, height: 400 });
canvas.setAttribute("role", "img");
canvas.setAttribute("aria-label", "Picture");

export const painter = new Painter(canvas);

export function paint(drawings: EncodedDrawings, signal: AbortSignal): Promise<void> {
  return painter.paint(readDrawings(drawings), signal);
}
