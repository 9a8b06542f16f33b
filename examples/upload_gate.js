#!/usr/bin/env node
// Usage: upload_gate.js FILE...
//
// Checks uploads in memory, with one sandboxed `rle-validate --framed` for all of them.
"use strict";
const { spawn } = require("node:child_process");
const { readFile } = require("node:fs/promises");
const { createInterface } = require("node:readline");

const FLAGS = ["--framed", "--strict", "--allow=row-padding-encoded", "--deny=implicit-alpha",
  "--max-bytes=16M", "--max-pixels=16M", "--max-images=1K", "--max-unchecked=4K"];

class Gate {
  #tool = null;
  #lastTurn = Promise.resolve();

  constructor(timeoutMs = 10_000) {
    this.timeoutMs = timeoutMs;
  }

  /** Resolves to the report on a Buffer. Accept it only if the verdict is "valid". */
  check(upload) {
    // Uploads take turns, so one that ends the tool takes no other with it.
    const turn = this.#lastTurn.then(() => this.#ask(upload));
    this.#lastTurn = turn;
    return turn;
  }

  close() {
    this.#tool?.child.kill("SIGKILL");
    this.#tool = null;
  }

  #start() {
    // The rest of the environment may hold secrets, so the tool does not get it.
    const env = { PATH: process.env.PATH, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH };
    const child = spawn("rle-validate", FLAGS, { env, stdio: ["pipe", "pipe", "inherit"] });
    // After either error, the answers end, and that refuses the upload.
    child.on("error", (error) => console.error(error.message));
    child.stdin.on("error", () => {});
    return { child, answers: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }

  async #ask(upload) {
    const timer = setTimeout(() => this.close(), this.timeoutMs);
    try {
      const { child, answers } = (this.#tool ??= this.#start());
      child.stdin.write(`${upload.byteLength}\n`);
      child.stdin.write(upload);
      return JSON.parse((await answers.next()).value);
    } catch {
      // The next upload gets a new process, so a late answer cannot be taken for its own.
      this.close();
      return { verdict: "unreadable", error: "rle-validate gave no answer", findings: [] };
    } finally {
      clearTimeout(timer);
    }
  }
}

async function main(names) {
  if (names.length === 0) {
    console.error("usage: upload_gate.js FILE...");
    process.exitCode = 2;
    return;
  }
  const uploads = await Promise.all(names.map((name) => readFile(name)));
  const gate = new Gate();
  const reports = await Promise.all(uploads.map((upload) => gate.check(upload)));
  gate.close();
  reports.forEach(({ verdict, findings }, i) =>
    console.log(`${JSON.stringify(names[i])}: ${verdict}`, ...findings.map(({ code }) => code)));
  process.exitCode = reports.every(({ verdict }) => verdict === "valid") ? 0 : 1;
}

module.exports = { Gate };
if (require.main === module) main(process.argv.slice(2));
