/** Saves any picture on the page as a file that looks the same by itself. */

import { download } from "../../files/download.ts";
import { svgOf } from "./svg.ts";

interface Wish {
  readonly name: string;
  readonly title: string;
  readonly format: "SVG" | "PNG";
}

/** Pixels of a PNG for each of the page's, which keeps it sharp on a projector. */
const DENSITY = 3;
/** Browsers refuse larger canvases. */
const MOST = { side: 8192, pixels: 16e6 };

export async function save(picture: Element, { name, title, format }: Wish): Promise<void> {
  const file = svgOf(picture, title);
  // Such a line is measured in the pixels of the file, of which a PNG has more.
  const lines =
    format === "PNG" ? file.querySelectorAll('[vector-effect="non-scaling-stroke"]') : [];
  for (const line of lines) {
    for (const name of ["stroke-width", "stroke-dasharray"]) {
      const scaled = line
        .getAttribute(name)
        ?.replace(/[\d.]+/g, (length) => `${DENSITY * +length}`);
      line.setAttribute(name, scaled ?? "none");
    }
  }
  const text = new XMLSerializer().serializeToString(file);
  if (format === "SVG") return download(`${name}.svg`, text, "image/svg+xml");
  // An image cannot reach the page's fonts, so it carries them.
  const style = `<style>${await fontRules()}</style>`;
  download(`${name}.png`, await pixelsOf(text.replace(/<\/svg>$/, `${style}$&`)), "image/png");
}

async function fontRules(): Promise<string> {
  const faces = [...document.styleSheets].flatMap((sheet) =>
    [...sheet.cssRules]
      .filter((rule) => rule instanceof CSSFontFaceRule)
      .map(async ({ cssText }) => {
        const [whole = "", address = ""] = /url\("(.*?)"\)/.exec(cssText) ?? [];
        const font = await fetch(new URL(address, sheet.href ?? location.href));
        const bytes = Array.from(new Uint8Array(await font.arrayBuffer()), (byte) =>
          String.fromCharCode(byte),
        );
        return cssText.replace(whole, `url("data:font/woff2;base64,${btoa(bytes.join(""))}")`);
      }),
  );
  // Without a font the picture is still right, in another.
  const settled = await Promise.allSettled(faces);
  return settled.map((face) => (face.status === "fulfilled" ? face.value : "")).join("");
}

async function pixelsOf(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const { width, height } = image;
  const scale = Math.min(
    DENSITY,
    MOST.side / Math.max(width, height),
    Math.sqrt(MOST.pixels / (width * height)),
  );
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("it is too large");
  return blob;
}
