/** The colours and type styles that `ESC [ … m` chooses, as CSS. Only numbers come from the program. */

/** One of the terminal's 256 colours, or red, green and blue. */
type Colour = number | readonly number[];

export interface Style {
  readonly foreground?: Colour;
  readonly background?: Colour;
  /** The codes that are in force, from 1 (bold) to 9 (struck through). */
  readonly effects: readonly number[];
}

export const PLAIN: Style = { effects: [] };

const [BOLD, FAINT, ITALIC, UNDERLINED, INVERSE, HIDDEN, STRUCK] = [1, 2, 3, 4, 7, 8, 9];

/** On the page's own background, the first eight colours are the theme's, so that they can be read. */
const THEMED = "text danger success warning series-1 series-4 series-3 text".split(" ");
const SIXTEEN =
  "000000 cd3131 0dbc79 e5e510 2472c8 bc3fbc 11a8cd e5e5e5 666666 f14c4c 23d18b f5f543 3b8eea d670d6 29b8db ffffff".split(
    " ",
  );

/** `parameters` is what stands between `[` and `m`. */
export function restyle(before: Style, parameters: string): Style {
  let { foreground, background, effects } = before;
  const groups = parameters.split(";");
  while (groups.length > 0) {
    const [code = 0, ...details] = (groups.shift() ?? "").split(":").map(Number);
    const without = (...codes: number[]): number[] => effects.filter((it) => !codes.includes(it));
    const isExtended = code === 38 || code === 48 || code === 58;
    const chosen = isExtended ? extendedColour(details, groups) : basicColour(code);
    if (code === 0) [foreground, background, effects] = [undefined, undefined, []];
    else if (code === UNDERLINED && details[0] === 0) effects = without(code);
    else if (code < 10) effects = [...without(code), code];
    else if (code === 22) effects = without(BOLD, FAINT);
    else if (code > 22 && code < 30) effects = without(code - 20);
    else if ([3, 9].includes(Math.floor(code / 10))) foreground = chosen;
    else if ([4, 10].includes(Math.floor(code / 10))) background = chosen;
  }
  return { foreground, background, effects };
}

/** Undefined for plain text. */
export function cssOf({ foreground, background, effects }: Style): string | undefined {
  const has = (effect: number): boolean => effects.includes(effect);
  const behind = background === undefined ? undefined : channelsOf(background);
  let [ink, paper] = [inkOf(foreground, behind), behind && `rgb(${behind})`];
  if (has(INVERSE)) [ink, paper] = [paper ?? "var(--surface)", ink ?? "var(--text)"];
  const lines = [has(UNDERLINED) && "underline", has(STRUCK) && "line-through"].filter(Boolean);
  const declarations = [
    has(HIDDEN) ? "color:transparent" : ink && `color:${ink}`,
    paper && `background:${paper}`,
    has(BOLD) && "font-weight:700",
    has(FAINT) && "opacity:0.7",
    has(ITALIC) && "font-style:italic",
    lines.length > 0 && `text-decoration:${lines.join(" ")}`,
  ];
  return declarations.filter(Boolean).join(";") || undefined;
}

function inkOf(colour: Colour | undefined, behind?: readonly number[]): string | undefined {
  if (colour === undefined) {
    const [red = 0, green = 0, blue = 0] = behind ?? [];
    return behind && (3 * red + 6 * green + blue > 1280 ? "black" : "white");
  }
  if (behind || typeof colour !== "number" || colour >= 16) return `rgb(${channelsOf(colour)})`;
  return `var(--${colour === 8 ? "text-muted" : THEMED[colour % 8]})`;
}

/** Codes in the 30s and 40s are the plain colours, those from 90 the bright ones, and …9 the default. */
function basicColour(code: number): Colour | undefined {
  return code % 10 < 8 ? (code % 10) + (code >= 90 ? 8 : 0) : undefined;
}

/** Reads `5;N` or `2;R;G;B` from the groups that follow, unless it came in `details`, after colons. */
function extendedColour(details: number[], groups: string[]): Colour {
  const all =
    details.length > 0 ? details : groups.splice(0, groups[0] === "2" ? 4 : 2).map(Number);
  const values = all.map((value) => Math.min(value || 0, 255));
  return values[0] === 2 && values.length > 3 ? values.slice(-3) : (values[1] ?? 0);
}

/** After the sixteen come a cube of six levels each way, and then 24 greys. */
function channelsOf(colour: Colour): readonly number[] {
  if (typeof colour !== "number") return colour;
  if (colour < 16)
    return (SIXTEEN[colour]?.match(/../g) ?? []).map((it) => Number.parseInt(it, 16));
  if (colour >= 232) return Array(3).fill(10 * (colour - 232) + 8);
  const levels = [36, 6, 1].map((unit) => Math.floor((colour - 16) / unit) % 6);
  return levels.map((level) => level && 55 + 40 * level);
}
