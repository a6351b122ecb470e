/**
 * Paints what `std:draw` has drawn on a canvas. It knows nothing of the page around it.
 *
 * Drawings go on a hidden canvas, which is copied to the visible one at each `frame`, or as it
 * fills if there are no frames. Slow work is spread over the screen's frames, so input gets through.
 */

import type { Drawing, Paint } from "../../../web/js/types.ts";

type Context = CanvasRenderingContext2D;
type Of<Kind> = Extract<Drawing, { kind: Kind }>;

const FRAME_MILLISECONDS = 1000 / 60;
/** After this long without a frame, a program no longer counts as an animation. */
const ANIMATION_MILLISECONDS = 300;
/** The work for one frame of the screen, and for the least of shapes, in covered screen pixels. */
const BUDGET = 12_000_000;
const SHAPE_COST = 1000;
/** A smaller picture gets a canvas of about this size, so that it is sharp when it is enlarged. */
const USUAL_SIDE = 400;
/** So many pixels in a row are painted one by one, and any more together. */
const FEW_PIXELS = 32;

export class Painter {
  readonly canvas: HTMLCanvasElement;
  readonly #shown: Context;
  readonly #hidden = contextOf(document.createElement("canvas"));
  readonly #pixels = new PixelLayer();
  #size = { width: 0, height: 0 };
  #scale = 1;
  /** Pixels since the last shape. */
  #pixelCount = 0;
  /** The hidden canvas's colours, since setting one is slow even if it is the same. */
  #fill = "";
  #stroke = "";
  #lastFrameAt = -Infinity;
  #nextFrameAt = 0;
  #lateShow: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    this.#shown = contextOf(canvas);
  }

  /** In the picture's own units. */
  get size(): { readonly width: number; readonly height: number } {
    return this.#size;
  }

  /** Resolves when it is time for more. It gives up at the next pause once `signal` is aborted. */
  async paint(drawings: Iterable<Drawing>, signal?: AbortSignal): Promise<void> {
    let [spent, isShown] = [0, true];
    clearTimeout(this.#lateShow);
    for (const drawing of drawings) {
      isShown = drawing.kind === "frame";
      spent += this.#draw(drawing);
      if (!isShown && spent < BUDGET) continue;
      await (isShown ? this.#showFrame() : this.#showProgress());
      if (signal?.aborted) return;
      spent = 0;
    }
    if (isShown) return;
    if (!this.#isAnimating) return this.#showProgress();
    // This is either the start of the next frame, or the program's last word.
    this.#lateShow = setTimeout(() => this.#show(), ANIMATION_MILLISECONDS);
  }

  /** Goes back to white paper, of the same size. */
  blank(): void {
    this.#lastFrameAt = -Infinity;
    if (this.#size.width === 0) return;
    this.#draw({ kind: "clear", ...this.#size, colour: "#ffffff" });
    this.#show();
  }

  /** What is shown, with one pixel for each unit of the picture. */
  toPng(): Promise<Blob | null> {
    const canvas = Object.assign(document.createElement("canvas"), this.#size);
    const context = contextOf(canvas);
    context.imageSmoothingQuality = "high";
    context.drawImage(this.canvas, 0, 0, canvas.width, canvas.height);
    return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
  }

  get #isAnimating(): boolean {
    return performance.now() - this.#lastFrameAt < ANIMATION_MILLISECONDS;
  }

  /** A faster screen does not make an animation faster. */
  async #showFrame(): Promise<void> {
    let now: number;
    do now = await nextScreenFrame();
    while (now < this.#nextFrameAt - FRAME_MILLISECONDS / 4);
    this.#nextFrameAt = Math.max(this.#nextFrameAt, now - FRAME_MILLISECONDS / 2);
    this.#nextFrameAt += FRAME_MILLISECONDS;
    this.#lastFrameAt = performance.now();
    this.#show();
  }

  async #showProgress(): Promise<void> {
    if (!this.#isAnimating) this.#show();
    // A hidden tab has no frames, and only an animation should wait for it to be seen again.
    await (document.hidden ? undefined : nextScreenFrame());
  }

  #show(): void {
    this.#endPixels();
    const { width, height } = this.#hidden.canvas;
    if (this.canvas.width !== width || this.canvas.height !== height)
      Object.assign(this.canvas, { width, height });
    this.#shown.drawImage(this.#hidden.canvas, 0, 0);
  }

  /** Returns about what it cost. */
  #draw(drawing: Drawing): number {
    const context = this.#hidden;
    if (drawing.kind === "pixel") return this.#drawPixel(drawing);
    this.#endPixels();
    context.beginPath();
    switch (drawing.kind) {
      case "frame":
        return 0;
      case "clear":
        this.#resize(drawing);
        this.#setFill(drawing.colour);
        context.fillRect(0, 0, drawing.width, drawing.height);
        return this.#cost(Infinity);
      case "text":
        this.#setFill(drawing.colour);
        context.font = `${drawing.size}px sans-serif`;
        context.fillText(drawing.text, drawing.x, drawing.y);
        return 4 * this.#cost(drawing.text.length * drawing.size ** 2);
      case "line": {
        const { x1, y1, x2, y2, strokeWidth } = drawing;
        context.moveTo(x1, y1);
        context.lineTo(x2, y2);
        const area = (Math.hypot(x2 - x1, y2 - y1) + strokeWidth) * (strokeWidth + 20);
        return this.#paintPath({ ...drawing, fill: null }, area);
      }
      case "rect": {
        const { x, y, width, height, strokeWidth } = drawing;
        context.rect(x, y, width, height);
        return this.#paintPath(drawing, (width + strokeWidth) * (height + strokeWidth));
      }
      case "circle":
        context.arc(drawing.x, drawing.y, drawing.radius, 0, 2 * Math.PI);
        return this.#paintPath(drawing, (2 * drawing.radius + drawing.strokeWidth) ** 2);
      case "polygon": {
        let [outline, last] = [0, drawing.points.at(-1) ?? [0, 0]];
        for (const point of drawing.points) {
          context.lineTo(...point);
          outline += Math.hypot(point[0] - last[0], point[1] - last[1]);
          last = point;
        }
        context.closePath();
        const area = (outline / 4 + drawing.strokeWidth) ** 2;
        return this.#paintPath(drawing, area) + (drawing.points.length * SHAPE_COST) / 4;
      }
    }
  }

  #paintPath({ fill, stroke, strokeWidth }: Paint, area: number): number {
    const context = this.#hidden;
    if (fill) {
      this.#setFill(fill);
      context.fill();
    }
    if (stroke) {
      if (stroke !== this.#stroke) context.strokeStyle = stroke;
      this.#stroke = stroke;
      context.lineWidth = strokeWidth;
      context.stroke();
    }
    return this.#cost(area);
  }

  #cost(area: number): number {
    return SHAPE_COST + Math.min(area, this.#size.width * this.#size.height) * this.#scale ** 2;
  }

  #setFill(colour: string): void {
    if (colour !== this.#fill) this.#hidden.fillStyle = colour;
    this.#fill = colour;
  }

  #resize({ width, height }: Of<"clear">): void {
    if (width === this.#size.width && height === this.#size.height) return;
    const wanted = (Math.min(devicePixelRatio, 2) * USUAL_SIDE) / Math.max(width, height);
    const [context, scale] = [this.#hidden, Math.ceil(wanted)];
    Object.assign(context.canvas, { width: width * scale, height: height * scale });
    Object.assign(context, { lineCap: "round", lineJoin: "round", imageSmoothingEnabled: false });
    context.scale(scale, scale);
    [this.#size, this.#scale, this.#fill, this.#stroke] = [{ width, height }, scale, "", ""];
  }

  #drawPixel(pixel: Of<"pixel">): number {
    if (++this.#pixelCount > FEW_PIXELS) {
      this.#pixels.set(pixel, this.#size);
      return SHAPE_COST / 20;
    }
    this.#setFill(pixel.colour);
    this.#hidden.fillRect(pixel.x, pixel.y, 1, 1);
    return SHAPE_COST / 2;
  }

  #endPixels(): void {
    if (this.#pixelCount > FEW_PIXELS) this.#pixels.moveTo(this.#hidden);
    this.#pixelCount = 0;
  }
}

/** Pixels that wait on a clear sheet, to be painted all at once. */
class PixelLayer {
  readonly #context = contextOf(document.createElement("canvas"));
  #image = new ImageData(1, 1);
  /** The rows that have any. */
  #top = Infinity;
  #bottom = 0;

  set({ x, y, colour }: Of<"pixel">, size: Painter["size"]): void {
    const { canvas } = this.#context;
    if (
      this.#top === Infinity &&
      (size.width !== this.#image.width || size.height !== this.#image.height)
    ) {
      this.#image = new ImageData(size.width, size.height);
      Object.assign(canvas, size);
    }
    const { data } = this.#image;
    const [at, number] = [4 * (y * size.width + x), Number.parseInt(colour.slice(1), 16)];
    data[at] = number >> 16;
    data[at + 1] = (number >> 8) & 255;
    data[at + 2] = number & 255;
    data[at + 3] = 255;
    this.#top = Math.min(this.#top, y);
    this.#bottom = Math.max(this.#bottom, y + 1);
  }

  moveTo(target: Context): void {
    const { width, data } = this.#image;
    const rows = [0, this.#top, width, this.#bottom - this.#top] as const;
    this.#context.putImageData(this.#image, 0, 0, ...rows);
    target.drawImage(this.#context.canvas, ...rows, ...rows);
    data.fill(0, 4 * width * this.#top, 4 * width * this.#bottom);
    [this.#top, this.#bottom] = [Infinity, 0];
  }
}

function contextOf(canvas: HTMLCanvasElement): Context {
  return canvas.getContext("2d") as Context;
}

function nextScreenFrame(): Promise<number> {
  return new Promise((resolve) => requestAnimationFrame(resolve));
}
