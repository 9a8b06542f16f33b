// Node reads the module from the file beside the package's code.
import { readFileSync } from "node:fs";

export function readBinary(): Uint8Array<ArrayBuffer> {
  return readFileSync(new URL("rleguard.wasm", import.meta.url));
}
