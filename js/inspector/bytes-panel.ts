// Keeps the strip, the hex view and the list of regions on the same bytes.
import type { Region } from "rleguard";

import { byId, download, element } from "./dom.js";
import { HexView, type Span } from "./hex-view.js";
import { findRegion, regionAt, type RegionTable, tabulate } from "./region-table.js";
import { Rows } from "./rows.js";
import { Strip } from "./strip.js";
import { count, hex, phrases, place, sentence, shortSize } from "./words.js";

export class BytesPanel {
  #name = "";
  #bytes = new Uint8Array();
  #images = 0;
  #table = tabulate([]);
  #chosen: Span | undefined;
  #chosenRegion = -1;
  readonly #list = byId("regions");
  readonly #rows = new Rows(this.#list, 8, (index) => this.#makeRow(index));
  readonly #strip = new Strip((offset) => { this.#chooseRegionOf(offset); });
  readonly #hex = new HexView((offset) => { this.#chooseRegionOf(offset); }, (span) => { this.#strip.markInView(span); });

  constructor() {
    this.#list.addEventListener("keydown", (event) => {
      const index = this.#rows.rowAfterKey(event, this.#chosenRegion);
      if (index !== undefined) this.#chooseRegionOf(this.#table.offsets[index] ?? 0);
    });
    byId("extract").addEventListener("click", () => {
      const { offset, length } = this.#chosen ?? { offset: 0, length: 0 };
      download(this.#bytes.subarray(offset, offset + length), `${this.#name}.0x${hex(offset)}.bin`);
    });
    const input = byId("offset", HTMLInputElement);
    input.addEventListener("input", () => { input.setCustomValidity(""); });
    byId("go").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#goTo(input);
    });
  }

  show(name: string, bytes: Uint8Array<ArrayBuffer>, images: number): void {
    this.#name = name;
    this.#bytes = bytes;
    this.#images = images;
    this.#chosen = undefined;
    this.#chosenRegion = -1;
    this.#hex.show(bytes);
    this.showMap(tabulate([]));
    byId("region-count").textContent = "are being listed…";
    byId("selection").textContent = "Choose a finding or a region to see its bytes.";
    byId("extract").hidden = true;
  }

  showMap(table: RegionTable): void {
    const regions = table.labelOf.length;
    this.#table = table;
    this.#strip.show(table, this.#bytes.length);
    this.#hex.colour(table);
    this.#rows.reset(regions);
    this.#list.removeAttribute("aria-activedescendant");
    byId("region-count").textContent = regions > 0 ? regions.toLocaleString("en") : "none";
  }

  /** A span may reach past the end of a file that is cut short. */
  choose({ offset, length }: Span, title: string, focus = offset): void {
    const size = this.#bytes.length;
    this.#chosen = { offset, length: Math.min(length, size - offset) };
    this.#chosenRegion = findRegion(this.#table, Math.min(offset, size - 1));
    this.#hex.choose(this.#chosen, focus);
    this.#rows.reveal(this.#chosenRegion);
    this.#list.setAttribute("aria-activedescendant", `region-${this.#chosenRegion}`);
    const where = offset < size ? `${count(this.#chosen.length, "byte")} at 0x${hex(offset)}` : "at the end of the file";
    byId("selection").textContent = `${title}: ${where}`;
    byId("extract").hidden = this.#chosen.length === 0;
  }

  #goTo(input: HTMLInputElement): void {
    const text = input.value.replace(/[\s,_]/g, "");
    const offset = /^(0x[0-9a-f]+|\d+)$/i.test(text) ? Number(text) : Infinity;
    if (offset < this.#bytes.length) {
      this.choose({ offset, length: 1 }, `Byte ${offset.toLocaleString("en")}`);
      return;
    }
    input.setCustomValidity(`Type an offset below ${this.#bytes.length}, or below 0x${hex(this.#bytes.length)}.`);
    input.reportValidity();
  }

  #chooseRegionOf(offset: number): void {
    const region = regionAt(this.#table, findRegion(this.#table, offset));
    if (region) this.choose(region, sentence(this.#titleOf(region)), offset);
  }

  #titleOf(region: Region): string {
    return phrases(region.name, place(region, this.#images), region.looks_like && `looks like ${region.looks_like}`);
  }

  #makeRow(index: number): HTMLElement {
    const region = regionAt(this.#table, index);
    if (!region) throw new RangeError(`there is no region ${index}`);
    const row = element("div", {
      id: `region-${index}`,
      role: "option",
      title: this.#titleOf(region),
      "aria-selected": String(index === this.#chosenRegion),
      "aria-posinset": String(index + 1),
      "aria-setsize": String(this.#table.labelOf.length),
    },
    element("span", { class: "address" }, hex(region.offset, 8)),
    element("span", { class: "swatch", "data-kind": region.kind }, region.kind),
    element("bdi", {}, this.#titleOf(region)),
    element("span", { class: "quiet" }, shortSize(region.length)));
    row.addEventListener("click", () => { this.#chooseRegionOf(region.offset); });
    return row;
  }
}
