// Compiles the library, the tools' text and checker, and js/native into one WebAssembly module.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";

const OBJECTS = "build-js/objects";
const CLANG = process.env.RLG_WASM_CC || "clang";
const FLAGS = ["--target=wasm32-wasi", "-O2", "-flto", "-mbulk-memory", "-msimd128"];
const COMPILE = ["-std=c11", "-D_POSIX_C_SOURCE=200809L", "-DNDEBUG", "-Wall", "-Wextra", "-Wconversion",
  "-Wshadow", "-Wmissing-prototypes", "-Iinclude", "-Isrc", "-Isrc/tools"];
// With the stack first, running out of it is a trap. Below 2 GiB, JavaScript sees no negative address.
// The default printf has an error message for long doubles, which would import functions for files.
const LINK = ["-nostartfiles", "-Wl,--no-entry,--strip-all,--stack-first,-z,stack-size=1048576",
  `-Wl,--max-memory=${2 ** 31}`, "-lc-printscan-long-double"];

/** @param {string} folder */
function filesIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .filter((path) => /\.(c|h|def)$/.test(path))
    .sort();
}

/** @param {string} path */
function isCompiled(path) {
  const isShared = path.startsWith("src/tools/text/") || path === "src/tools/run/checker.c";
  return path.endsWith(".c") && (isShared || !path.startsWith("src/tools/"));
}

/** Links a tiny program, which takes the compiler, the linker, the C library and the runtime. */
function checkToolchain() {
  const { status, error, stderr } = spawnSync(CLANG, [...FLAGS, ...LINK, "-xc", "-", "-o", `${OBJECTS}/probe.wasm`],
    { input: "#include <string.h>\n", encoding: "utf8" });
  if (status === 0) return;
  throw new Error(`rleguard needs clang with WebAssembly support to be built from source. On Debian or Ubuntu:

    apt-get install clang lld wasi-libc libclang-rt-dev-wasm32

Elsewhere, install the WASI SDK and set RLG_WASM_CC to its clang. A packed rleguard needs no compiler.
${CLANG} could not be used: ${error?.message ?? stderr}`);
}

/** @param {string[]} args */
async function clang(args) {
  const { stderr } = await promisify(execFile)(CLANG, [...FLAGS, ...args]);
  process.stderr.write(stderr);
}

/**
 * Does nothing if the sources and flags are those of the last build. npm runs the build twice when
 * it installs from git.
 * @param {string} output
 */
export async function compileWasm(output) {
  const files = ["include", "src", "js/native"].flatMap(filesIn);
  const hash = createHash("sha256").update(JSON.stringify([CLANG, FLAGS, COMPILE, LINK, files]));
  for (const path of files) hash.update(readFileSync(path));
  const inputs = hash.digest("hex");
  const stamp = `${OBJECTS}/inputs.sha256`;
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === inputs) return;

  mkdirSync(OBJECTS, { recursive: true });
  checkToolchain();
  const sources = files.filter(isCompiled);
  const objectOf = (/** @type {string} */ source) => `${OBJECTS}/${source.replaceAll("/", "-")}.o`;
  const queue = sources.values();
  const jobs = Number(process.env.CMAKE_BUILD_PARALLEL_LEVEL) || availableParallelism();
  await Promise.all(Array.from({ length: jobs }, async () => {
    for (const source of queue) await clang([...COMPILE, "-c", source, "-o", objectOf(source)]);
  }));
  await clang([...sources.map(objectOf), ...LINK, "-o", output]);
  writeFileSync(stamp, inputs);
}
