/** A Uint8Array, a Buffer, any other view of bytes, or an ArrayBuffer. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** A whole number from 0 up, or Infinity for no limit. */
export type Limit = number | bigint;

/** An option that is undefined or null has its default. */
type Optional<T> = { [Name in keyof T]?: T[Name] | null | undefined };

/** The options that every call takes. All but `timeout` are flags of rle-validate. */
export type Options = Optional<{
  /** The contents of a policy file. The other options win over it. */
  policy: string | Bytes;
  /** Warnings make a file invalid. */
  strict: boolean;
  /** Accept only these formats, such as ["bmp", "avi"]. */
  formats: Iterable<string> & object;
  /** These warnings do not make a file invalid, even with `strict`. */
  allow: Iterable<string> & object;
  /** These findings make a file invalid. */
  deny: Iterable<string> & object;
  /** Check the pictures inside archives, such as DLLs. */
  archives: boolean;
  /** Also check a PE file's uncompressed bitmaps. */
  allBitmaps: boolean;
  /** RGB triplets for RLE-DIB's palette modes, which are otherwise grey. */
  palette: Bytes;
  /** Put the input's digest in the report. */
  sha256: boolean;
  /** The input's size (512 MiB). */
  maxBytes: Limit;
  /** Pixels in one image (2^26). */
  maxPixels: Limit;
  /** Width or height (65535). */
  maxSide: Limit;
  /** Pixels in one file (2^24, plus 256 for each of its bytes; at most 2^32). */
  maxTotalPixels: Limit;
  /** Images, frames or members in one file (2^20). */
  maxImages: Limit;
  /** Input bytes visited (4 times the size, plus 1 MiB). */
  maxWork: Limit;
  /** Bytes that are counted but not judged (no limit). */
  maxUnchecked: Limit;
  /** Seconds, not milliseconds, for the call (no limit). A file that takes longer is over-limit. */
  timeout: number;
  /** This has no effect: WebAssembly always confines the check, and only the tools have seccomp. */
  sandbox: "auto" | "off";
}>;

export type ValidateOptions = Options & Optional<{
  /** Put the file's `regions` in the report. */
  map: boolean;
}>;

export type ImagesOptions = Options & Optional<{
  /** With false, colour that a file stores multiplied by alpha stays so (true). */
  straightAlpha: boolean;
  /** Draw the tiles of each nine-patch as one image, at its natural size. */
  compose: boolean;
  /** Also take an invalid file, and give what can be decoded of it. */
  salvage: boolean;
  /** Start at the image with this `index`, without decoding those before it (0). */
  start: number;
}>;

export type CleanOptions = Options & Optional<{
  /** Keep every entry of a palette, and every index. */
  keepPalette: boolean;
  /** Draw a picture with alpha on this colour: "RRGGBB", [r, g, b] or 0xRRGGBB. */
  background: string | readonly [number, number, number] | number;
  /** Also take an invalid file, and keep what can be decoded of it. */
  salvage: boolean;
  /** The copy's size (4 GiB). */
  maxOutputBytes: Limit;
}>;

export type Verdict = "valid" | "invalid" | "unsupported" | "over-limit" | "unreadable";

/** One thing that is wrong with a file, or worth knowing about it. */
export interface Finding {
  code: string;
  severity: "error" | "stop" | "warning" | "note";
  /** In the outermost file. */
  offset: number;
  /** Within that byte, from the least significant. */
  bit?: number;
  /** Of a span of bytes. */
  length?: number;
  member?: string;
  /** An Image's `index`. */
  image?: number;
  /** From 0, from the top. */
  row?: number;
  expected?: number;
  actual?: number;
  /** How many more findings of this code there were. */
  omitted?: number;
  /** Whether it makes the file invalid under the options. */
  rejects: boolean;
  /** The rule's source. */
  clause: string;
  /** For people. Its wording may change. */
  message: string;
}

/** A stretch of a file's bytes that have one purpose. */
export interface Region {
  offset: number;
  length: number;
  kind: "header" | "palette" | "pixels" | "padding" | "unchecked" | "hidden";
  /** For people. Its wording may change. */
  name: string;
  member?: string;
  image?: number;
  /** The format whose magic it starts with, such as "ZIP". */
  looks_like?: string;
}

/** What `rle-validate --json` prints for the same bytes. Accept only the verdict "valid". */
export interface Report {
  schema: 1;
  path: "-";
  size: number;
  sha256?: string;
  /** Of the outermost file; null if none was recognised. */
  format: string | null;
  verdict: Verdict;
  /** The file is invalid, and `rle-convert --fix` would make it valid. */
  fixable?: true;
  /** Why the verdict is "unreadable". */
  error?: string;
  images: number;
  /** Of the first image. */
  width: number;
  height: number;
  total_pixels: number;
  /** Counted but not judged: comments, profiles, sound, code. */
  unchecked_bytes: number;
  /** Text from the file, which is untrusted. */
  comments?: string[];
  sandbox: "none";
  /** From `clean`: what the copy lacks. */
  dropped?: string[];
  findings: Finding[];
  /** With `map`: the regions in order, which cover each byte once. */
  regions?: Region[];
}

/** A still picture, a frame, an entry of an icon, or one tile of a nine-patch. It has at least one pixel. */
export interface Image {
  width: number;
  height: number;
  /** R, G, B and A for each pixel, with the top row first. The array is yours to keep. */
  data: Uint8ClampedArray<ArrayBuffer>;
  /** Whether colour is multiplied by alpha. That needs `straightAlpha: false`. */
  premultiplied: boolean;
  /** Whether it has a fault, so that pixels may be missing. That needs `salvage`. */
  damaged: boolean;
  /** In an archive, the member's. */
  format: string;
  /** Its name in an archive, which is untrusted. */
  member?: string;
  /** From 0, over the whole file. */
  index: number;
  /** From 0 in each file or member. The tiles of a nine-patch share one. */
  picture: number;
  /** From 0, row by row. */
  tile: number;
  /** How many of the file's images it is made of. More than 1 needs `compose`. */
  tiles: number;
  /** The nine-patch's borders: 1 left, 2 top, 4 right, 8 bottom. */
  tileType: number;
  /** The design DPI of a picture that scales; otherwise 0. */
  dpi: number;
  /** Of a frame, in microseconds; otherwise 0. */
  duration: number;
}

export interface Cleaned {
  /** The clean copy, in the file's own format. */
  data: Uint8Array<ArrayBuffer>;
  /** What the original had and the copy lacks, such as "sound" or "profile". */
  dropped: string[];
  /** About the original. */
  report: Report;
}
