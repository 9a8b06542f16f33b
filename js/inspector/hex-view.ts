// The file's bytes in hexadecimal and ASCII, coloured by their regions.
import { byId, element } from "./dom.js";
import { findRegion, kindAt, type RegionTable, tabulate } from "./region-table.js";
import { Rows } from "./rows.js";
import { hex } from "./words.js";

/** Rows of 16 bytes need this many pixels. A narrower view has 8 in a row. */
const WIDE = 620;

export interface Span {
  offset: number;
  length: number;
}

export class HexView {
  #bytes: Uint8Array = new Uint8Array();
  #table = tabulate([]);
  #chosen: Span | undefined;
  #columns = 16;
  readonly #box = byId("hex");
  readonly #rows: Rows;

  constructor(onPick: (offset: number) => void, onScroll: (inView: Span) => void) {
    const rows = new Rows(this.#box, 16, (row) => this.#makeRow(row * this.#columns), () => {
      onScroll({ offset: rows.top * this.#columns, length: rows.inView * this.#columns });
    });
    this.#rows = rows;
    this.#box.addEventListener("keydown", (event) => {
      const top = rows.rowAfterKey(event, rows.top);
      if (top !== undefined) rows.scrollTo(top);
    });
    this.#box.addEventListener("click", ({ target }) => {
      const offset = target instanceof HTMLElement ? target.dataset.offset : undefined;
      // Dragging over the bytes selects text to copy, which drawing them again would undo.
      if (offset !== undefined && getSelection()?.type !== "Range") onPick(Number(offset));
    });
    addEventListener("resize", () => { this.#layOut(rows.top * this.#columns); });
  }

  show(bytes: Uint8Array): void {
    this.#bytes = bytes;
    this.#table = tabulate([]);
    this.#chosen = undefined;
    this.#layOut(0);
  }

  colour(table: RegionTable): void {
    this.#table = table;
    this.#rows.scrollTo(this.#rows.top);
  }

  /** Marks the span, and scrolls to the byte at `focus` unless it is in view. */
  choose(span: Span, focus: number): void {
    this.#chosen = span;
    const { top, inView } = this.#rows;
    const row = Math.floor(focus / this.#columns);
    this.#rows.scrollTo(row >= top && row < top + inView ? top : row - 2);
  }

  #layOut(firstByte: number): void {
    this.#columns = byId("bytes").clientWidth >= WIDE ? 16 : 8;
    this.#rows.reset(Math.ceil(this.#bytes.length / this.#columns), Math.floor(firstByte / this.#columns));
  }

  #makeRow(start: number): HTMLElement {
    const digits = element("span", { class: "digits" });
    const letters = element("span", { class: "letters", "aria-hidden": "true" });
    const chosen = this.#chosen;
    digits.style.width = `${3 * this.#columns}ch`;
    this.#bytes.subarray(start, start + this.#columns).forEach((byte, column) => {
      const offset = start + column;
      const kind = kindAt(this.#table, findRegion(this.#table, offset));
      const isChosen = chosen && offset >= chosen.offset && offset < chosen.offset + chosen.length;
      const marks = { "data-offset": String(offset), ...(kind && { "data-kind": kind }), ...(isChosen && { class: "chosen" }) };
      digits.append(element("span", marks, hex(byte, 2)));
      letters.append(element("span", marks, byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"));
    });
    return element("div", {}, element("span", { class: "address" }, hex(start, 8)), digits, letters);
  }
}
