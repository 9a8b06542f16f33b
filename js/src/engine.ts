// An instance of the WebAssembly module, and the bytes and strings that cross into it.
import { readBinary } from "#binary";
import type { Image } from "./types.js";

/** An address in the instance's memory, or 0 for NULL. */
type Pointer = number;
type Bool = number;

/** js/native/glue.h describes these. */
export interface Exports {
  memory: WebAssembly.Memory;
  allocate(size: number): Pointer;
  release(memory: Pointer): void;
  text_data(): Pointer;
  text_size(): number;
  output_data(): Pointer;
  output_size(): number;
  image_description(): Pointer;
  format_name(format: number): Pointer;
  begin(cleans: boolean): void;
  reserve_input(size: number): Pointer;
  wants_digest(): Bool;
  set_digest(sha256: Pointer): void;
  cancel(): void;
  write_report(): void;
  explain(code: Pointer): Bool;
  set_flag(flag: Pointer, value: Pointer): Bool;
  clear_flag(flag: Pointer): Bool;
  set_palette(rgb: Pointer, size: number): void;
  start_policy(): void;
  add_to_policy(name: Pointer, value: Pointer): Bool;
  finish_policy(): Bool;
  find_option(word: Pointer, names: Pointer): number;
  check(): void;
  start_decoding(start: number): Bool;
  decode_next(): number;
  clean(): Bool;
}

/** An instance's memory never shrinks, so one that has grown beyond this is not used again. */
const KEPT_BYTES = 32 << 20;

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const formatNames: string[] = [];
let compiled: WebAssembly.Module | undefined;
let idle: Engine | undefined;

/**
 * One call has an engine to itself, so calls and unfinished iterators cannot disturb each other.
 * An engine that is not given back is simply collected.
 */
export class Engine {
  readonly native: Exports;
  /** When the call's time is up, as performance.now() counts. */
  deadline = Infinity;
  #allocations: Pointer[] = [];
  #memory = new Uint8Array();
  #numbers = new DataView(this.#memory.buffer);
  #buffer = this.#memory.buffer;

  private constructor() {
    compiled ??= new WebAssembly.Module(readBinary());
    const imports = { clock: { is_late: () => this.isLate() } };
    this.native = new WebAssembly.Instance(compiled, imports).exports as unknown as Exports;
  }

  static take(): Engine {
    const engine = idle ?? new Engine();
    idle = undefined;
    return engine;
  }

  /** Never call this after a trap, which may have left the memory in any state. */
  giveBack(): void {
    if (this.memory.length > KEPT_BYTES) return;
    for (let pointer; (pointer = this.#allocations.pop()) !== undefined;) this.native.release(pointer);
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    idle = this;
  }

  isLate(): boolean {
    return this.deadline !== Infinity && performance.now() >= this.deadline;
  }

  /** A view that lasts until the next call into the module. Growing the memory empties it. */
  get memory(): Uint8Array<ArrayBuffer> {
    this.#renewViews();
    return this.#memory;
  }

  /** The copy lasts until the engine is given back. */
  putBytes(bytes: Uint8Array): Pointer {
    const pointer = this.native.allocate(bytes.length);
    this.#allocations.push(pointer);
    this.memory.set(bytes, pointer);
    return pointer;
  }

  putString(text: string | undefined): Pointer {
    return text === undefined ? 0 : this.putBytes(encoder.encode(`${text}\0`));
  }

  text(): string {
    const start = this.native.text_data();
    const end = start + this.native.text_size();
    return decoder.decode(this.memory.subarray(start, end));
  }

  /** Results are copied from this, so that none changes with a later call or keeps the memory alive. */
  output(): Uint8Array {
    const start = this.native.output_data();
    return this.memory.subarray(start, start + this.native.output_size());
  }

  /** Reads `struct description` of js/native/glue.h, and copies the pixels. */
  image(): Image {
    this.#renewViews();
    const start = this.native.image_description();
    // A copy between arrays of one type is much faster than one that converts.
    const pixels = new Uint8ClampedArray(this.#buffer, this.native.output_data(), this.native.output_size());
    const field = (place: number) => this.#numbers.getFloat64(start + 8 * place, true);
    const image: Image = {
      width: field(0),
      height: field(1),
      data: new Uint8ClampedArray(pixels),
      format: (formatNames[field(2)] ??= this.#stringAt(this.native.format_name(field(2)))),
      index: field(3),
      picture: field(4),
      tile: field(5),
      tiles: field(6),
      tileType: field(7),
      dpi: field(8),
      duration: field(9),
      premultiplied: field(10) === 1,
      damaged: field(11) === 1,
    };
    if (field(12) === 1) image.member = this.text();
    return image;
  }

  /** Making these for each image would be a good part of a small file's time. */
  #renewViews(): void {
    if (this.#memory.length > 0) return;
    this.#buffer = this.native.memory.buffer;
    this.#memory = new Uint8Array(this.#buffer);
    this.#numbers = new DataView(this.#buffer);
  }

  #stringAt(start: Pointer): string {
    return decoder.decode(this.memory.subarray(start, this.memory.indexOf(0, start)));
  }
}
