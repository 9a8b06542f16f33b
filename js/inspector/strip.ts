// The whole file as one coloured strip, with its legend.
import type { Region } from "rleguard";

import { byId, element } from "./dom.js";
import type { Span } from "./hex-view.js";
import { findRegion, kindAt, type RegionTable, tabulate } from "./region-table.js";
import { shortSize } from "./words.js";

const KINDS: Record<Region["kind"], string> = {
  header: "Structures that describe or locate others",
  palette: "Colour tables",
  pixels: "The picture's data",
  padding: "Bytes that only fill up",
  unchecked: "Bytes that are counted, but not judged",
  hidden: "Bytes that no structure uses",
};

/** A hidden region gets at least this many pixels, however small a part of the file it is. */
const LEAST_HIDDEN_WIDTH = 4;

export class Strip {
  #table = tabulate([]);
  #size = 0;
  /** The byte that each column of pixels stands for. */
  #columns = new Float64Array();
  readonly #canvas = byId("strip-canvas", HTMLCanvasElement);

  constructor(onPick: (offset: number) => void) {
    this.#canvas.addEventListener("click", ({ offsetX }) => {
      const offset = this.#columns[Math.floor(offsetX)];
      if (offset !== undefined) onPick(offset);
    });
    addEventListener("resize", () => { this.#paint(); });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => { this.#paint(); });
  }

  show(table: RegionTable, size: number): void {
    this.#table = table;
    this.#size = size;
    this.#paint();
    const totals = new Map<string | undefined, number>();
    for (let index = 0; index < table.labelOf.length; index++) {
      const kind = kindAt(table, index);
      totals.set(kind, (totals.get(kind) ?? 0) + (table.offsets[index + 1] ?? 0) - (table.offsets[index] ?? 0));
    }
    byId("legend").replaceChildren(...Object.entries(KINDS).filter(([kind]) => totals.has(kind)).map(([kind, title]) =>
      element("li", { class: "swatch", "data-kind": kind, title }, `${kind} `,
        element("span", { class: "quiet" }, shortSize(totals.get(kind) ?? 0)))));
  }

  /** Underlines the bytes that the hex view shows. */
  markInView({ offset, length }: Span): void {
    const { style } = byId("strip-window");
    const size = this.#size || 1;
    style.left = `min(${(100 * offset) / size}%, 100% - 4px)`;
    style.width = `${(100 * Math.min(length, size - offset)) / size}%`;
  }

  #paint(): void {
    const table = this.#table;
    const width = this.#size > 0 ? this.#canvas.clientWidth : 0;
    const bytesPerColumn = this.#size / width;
    this.#columns = Float64Array.from({ length: width }, (_, x) => Math.floor((x + 0.5) * bytesPerColumn));
    table.offsets.forEach((offset, index) => {
      if (kindAt(table, index) !== "hidden") return;
      const x = Math.min(Math.floor(offset / bytesPerColumn), width - LEAST_HIDDEN_WIDTH);
      this.#columns.fill(offset, x, x + LEAST_HIDDEN_WIDTH);
    });

    this.#canvas.width = width;
    const context = this.#canvas.getContext("2d");
    const style = getComputedStyle(this.#canvas);
    this.#columns.forEach((offset, x) => {
      const kind = kindAt(table, findRegion(table, offset));
      if (!context || !kind) return;
      context.fillStyle = style.getPropertyValue(`--${kind}`);
      context.fillRect(x, 0, 1, 1);
    });
  }
}
