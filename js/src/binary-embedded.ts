// Browsers cannot fetch synchronously, and each bundler has its own way to carry a .wasm file. So
// the build puts the module's bytes into the code that they get.
import binary from "../dist/rleguard.wasm";

export function readBinary(): Uint8Array<ArrayBuffer> {
  return binary;
}
