// Runs the package off the page's thread. jobs.ts is the other end.
import { clean, explain, type Image, images, type Options, Refused, type Report, validate } from "rleguard";

import { type RegionTable, tabulate } from "./region-table.js";

/** Browsers may show nothing for a canvas with a longer side. */
const MAX_CANVAS_SIDE = 16384;

export interface Checked {
  report: Report;
  explanations: string[];
}

/** A file, and the format to read it as if the user has chosen one. */
export interface Input {
  bytes: Uint8Array<ArrayBuffer>;
  format: string | undefined;
}

export type Picture = Omit<Image, "data"> & { bitmap: ImageBitmap };
export type Copy = { file: Blob; dropped: string[] } | { refusal: string };

let bytes = new Uint8Array();
let options: Options = {};
let walk: { rest: Iterator<Image, undefined>; next: number } | undefined;

/** Stepping forwards goes on with the last walk. Any other move starts a new one. */
function decode(index: number): Image | undefined {
  const rest = walk?.next === index
    ? walk.rest
    : images(bytes, { ...options, salvage: true, compose: true, start: index });
  walk = undefined;
  const image = rest.next().value;
  if (image) walk = { rest, next: image.index + image.tiles };
  return image && image.index <= index ? image : undefined;
}

const JOBS = {
  load(input: Input): void {
    bytes = input.bytes;
    options = { archives: true, allBitmaps: true, formats: input.format === undefined ? undefined : [input.format] };
  },

  check(): Checked {
    const report = validate(bytes, options);
    return { report, explanations: report.findings.map(({ code }) => explain(code)) };
  },

  map(): RegionTable {
    return tabulate(validate(bytes, { ...options, map: true }).regions ?? []);
  },

  /** Gives nothing if the image has no pixels. */
  async picture(index: number): Promise<Picture | undefined> {
    const image = decode(index);
    if (!image) return undefined;
    const { data, ...facts } = image;
    const bitmap = await createImageBitmap(new ImageData(data, image.width, image.height), {
      resizeWidth: Math.min(image.width, MAX_CANVAS_SIDE),
      resizeHeight: Math.min(image.height, MAX_CANVAS_SIDE),
    });
    return { ...facts, bitmap };
  },

  clean(salvage: boolean): Copy {
    try {
      const { data, dropped } = clean(bytes, { ...options, salvage });
      return { file: new Blob([data]), dropped };
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      const { verdict, findings } = error.report;
      if (verdict === "unsupported" && !salvage) return { refusal: "this kind of file cannot be cleaned" };
      const cause = findings.find(({ severity }) => severity === "stop") ?? findings.find(({ rejects }) => rejects);
      return { refusal: cause?.message ?? error.message };
    }
  },
};

export type Jobs = typeof JOBS;
export type Answer = { result: unknown } | { error: string };

self.onmessage = async ({ data: { job, argument }, ports: [port] }: MessageEvent<{ job: keyof Jobs; argument: never }>) => {
  try {
    const result = await JOBS[job](argument);
    port?.postMessage({ result } satisfies Answer, result && "bitmap" in result ? [result.bitmap] : []);
  } catch (error) {
    port?.postMessage({ error: error instanceof Error ? error.message : String(error) } satisfies Answer);
  }
};
