// A file's regions as columns of numbers, so that a million of them pass quickly from the worker.
import type { Region } from "rleguard";

type Label = Omit<Region, "offset" | "length" | "image">;

export interface RegionTable {
  /** Where each region starts, and then where the last one ends. */
  offsets: Float64Array;
  /** Each region's image, or -1. */
  images: Float64Array;
  /** Each region's place in `labels`. */
  labelOf: Uint32Array;
  labels: Label[];
}

export function tabulate(regions: Region[]): RegionTable {
  const table: RegionTable = {
    offsets: new Float64Array(regions.length + 1),
    images: new Float64Array(regions.length),
    labelOf: new Uint32Array(regions.length),
    labels: [],
  };
  const places = new Map<string, number>();
  regions.forEach(({ offset, length, image, ...label }, index) => {
    const key = [label.kind, label.name, label.looks_like, label.member].join("\0");
    const place = places.get(key) ?? table.labels.push(label) - 1;
    places.set(key, place);
    table.offsets[index + 1] = offset + length;
    table.images[index] = image ?? -1;
    table.labelOf[index] = place;
  });
  return table;
}

export function kindAt(table: RegionTable, index: number): Region["kind"] | undefined {
  return table.labels[table.labelOf[index] ?? -1]?.kind;
}

export function regionAt(table: RegionTable, index: number): Region | undefined {
  const label = table.labels[table.labelOf[index] ?? -1];
  const [offset = 0, end = 0] = table.offsets.subarray(index, index + 2);
  const image = table.images[index] ?? -1;
  return label && { ...label, offset, length: end - offset, ...(image >= 0 && { image }) };
}

/** Returns the index of the region that holds the byte. Past the end, it is that of no region. */
export function findRegion({ offsets }: RegionTable, offset: number): number {
  let [low, high] = [0, offsets.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((offsets[middle] ?? Infinity) <= offset) low = middle;
    else high = middle;
  }
  return low;
}
