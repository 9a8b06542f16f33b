// One file under its options, from the start of a call until its engine is given back.
import { sha256 } from "@noble/hashes/sha2.js";

import { checkedBytes } from "./arguments.js";
import { Engine } from "./engine.js";
import { applyOptions, FOR_CLEAN, type Setters } from "./options.js";
import { Refused } from "./refused.js";
import type { Cleaned, Image, Report } from "./types.js";

/** The values of `enum step` in js/native/glue.h. */
const STEP = { refused: 0, image: 1, lastImage: 2, end: 3 };

/** The timeout is noticed after each piece of this size that is hashed. */
const DIGEST_STEP = 1 << 20;

function reportOf(engine: Engine): Report {
  engine.native.write_report();
  return JSON.parse(engine.text()) as Report;
}

function cancelled(engine: Engine): Refused {
  engine.native.cancel();
  return new Refused(reportOf(engine));
}

function load(engine: Engine, bytes: Uint8Array): void {
  const start = engine.native.reserve_input(bytes.length);
  if (start === 0) throw new Refused(reportOf(engine));
  engine.memory.set(bytes, start);
  if (!engine.native.wants_digest()) return;
  // The copy is hashed, since another thread may change a SharedArrayBuffer.
  const copy = engine.memory.subarray(start, start + bytes.length);
  const hash = sha256.create();
  for (let at = 0; at < copy.length; at += DIGEST_STEP) {
    if (engine.isLate()) throw cancelled(engine);
    hash.update(copy.subarray(at, at + DIGEST_STEP));
  }
  engine.native.set_digest(engine.putBytes(hash.digest()));
}

/** Each method throws Refused for a file that cannot go on, and the walk has then ended. */
export class Walk {
  #engine: Engine | undefined;
  readonly #size: number;
  #millisecondsLeft = Infinity;
  #start = 0;

  constructor(data: unknown, options: unknown, setters: Setters) {
    const bytes = checkedBytes("the file", data);
    this.#size = bytes.length;
    this.#engine = Engine.take();
    this.#run((engine) => {
      engine.native.begin(setters === FOR_CLEAN);
      const { seconds, start } = applyOptions(engine, options, setters);
      this.#millisecondsLeft = seconds * 1000;
      this.#start = start;
    });
    this.#run((engine) => { load(engine, bytes); });
  }

  validate(): Report {
    return this.#runLast((engine) => {
      engine.native.check();
      return reportOf(engine);
    });
  }

  clean(): Cleaned {
    return this.#runLast((engine) => {
      if (!engine.native.clean()) throw new Refused(reportOf(engine));
      const data = new Uint8Array(engine.output());
      const report = reportOf(engine);
      return { data, dropped: [...(report.dropped ?? [])], report };
    });
  }

  /** Checks the whole file, and goes back to its start. */
  startDecoding(): void {
    this.#run((engine) => {
      if (!engine.native.start_decoding(this.#start)) throw new Refused(reportOf(engine));
    });
  }

  /** The walk ends with its last image, even if the caller never asks for another. */
  nextImage(): Image | undefined {
    if (this.#engine === undefined) return undefined;
    const [step, image] = this.#run((engine): [number, Image?] => {
      const step = engine.native.decode_next();
      if (step === STEP.refused) throw new Refused(reportOf(engine));
      if (step === STEP.end) return [step];
      // With many small images, most of the time passes here and not in the library.
      if (engine.isLate()) throw cancelled(engine);
      return [step, engine.image()];
    });
    if (step !== STEP.image) this.end();
    return image;
  }

  end(): void {
    this.#engine?.giveBack();
    this.#engine = undefined;
  }

  #runLast<T>(work: (engine: Engine) => T): T {
    const result = this.#run(work);
    this.end();
    return result;
  }

  /** Only the time that is spent in here counts towards the timeout. */
  #run<T>(work: (engine: Engine) => T): T {
    const engine = this.#engine;
    if (engine === undefined) throw new Error("the walk has ended");
    const isTimed = this.#millisecondsLeft !== Infinity;
    engine.deadline = isTimed ? performance.now() + this.#millisecondsLeft : Infinity;
    try {
      const result = work(engine);
      if (isTimed) this.#millisecondsLeft = engine.deadline - performance.now();
      return result;
    } catch (error) {
      // Any other error may have come from the middle of the module's work.
      if (error instanceof Refused) this.end();
      this.#engine = undefined;
      throw error instanceof WebAssembly.RuntimeError ? this.#trapped(error) : error;
    }
  }

  #trapped(trap: Error): Refused {
    return new Refused({
      schema: 1, path: "-", size: this.#size, format: null, verdict: "unreadable",
      error: `the check ended in a WebAssembly trap: ${trap.message}`,
      images: 0, width: 0, height: 0, total_pixels: 0, unchecked_bytes: 0, sandbox: "none", findings: [],
    });
  }
}
