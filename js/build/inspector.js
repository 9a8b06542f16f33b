// Puts the inspector's page, style, scripts and examples into one HTML file.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

import { build } from "esbuild";

import { makeExamples } from "./examples.js";
import { FORMATS } from "./formats.js";

/**
 * @param {string} name
 * @param {Record<string, unknown>} constants
 */
async function bundle(name, constants = {}) {
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [`js/inspector/${name}`],
    bundle: true,
    write: false,
    target: "es2022",
    legalComments: "inline",
    define: Object.fromEntries(Object.entries(constants).map(([key, value]) => [key, JSON.stringify(value)])),
  });
  return outputFiles.map((file) => file.text).join("");
}

/** @param {string} text */
const hashOf = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** The package must be built already, since the inspector imports it as any program would. */
export async function buildInspector() {
  const style = await bundle("style.css");
  const script = await bundle("main.ts", {
    WORKER_SOURCE: await bundle("worker.ts"),
    LOOSE_FORMATS: FORMATS.filter(({ isLoose }) => isLoose).map(({ name }) => name).sort(),
    EXAMPLES: makeExamples().map(({ bytes, ...names }) => ({ ...names, base64: bytes.toString("base64") })),
  });
  // No source here can be on a network. The worker inherits this policy.
  const policy = `default-src 'none'; script-src ${hashOf(script)} 'wasm-unsafe-eval'; ` +
    `style-src ${hashOf(style)}; worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'`;
  /** @type {Record<string, string>} */
  const parts = {
    POLICY: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    STYLE: `<style>${style}</style>`,
    SCRIPT: `<script>${script}</script>`,
  };
  return readFileSync("js/inspector/page.html", "utf8")
    .replace(/<!-- ([A-Z]+) -->/g, (comment, /** @type {string} */ name) => parts[name] ?? comment);
}
