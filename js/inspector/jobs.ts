// The page's end of worker.ts.
import type { Answer, Input, Jobs } from "./worker.js";

/** The build puts the worker's code here. */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** A worker with a copy of one file. Once it is stopped, none of its jobs ever answers. */
export class FileWorker {
  readonly #worker = new Worker(workerUrl);
  readonly #stopped = new AbortController();

  constructor(input: Input) {
    this.#worker.postMessage({ job: "load", argument: input });
  }

  run<Job extends keyof Jobs>(job: Job, ...[argument]: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const { port1, port2 } = new MessageChannel();
    const { signal } = this.#stopped;
    this.#worker.postMessage({ job, argument }, [port2]);
    return new Promise((resolve, reject) => {
      const fail = () => { reject(new Error("the browser could not run the check")); };
      this.#worker.addEventListener("error", fail, { signal });
      port1.onmessage = ({ data }: MessageEvent<Answer>) => {
        port1.close();
        this.#worker.removeEventListener("error", fail);
        if (signal.aborted) return;
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.result as Awaited<ReturnType<Jobs[Job]>>);
      };
    });
  }

  stop(): void {
    this.#stopped.abort();
    this.#worker.terminate();
  }
}
