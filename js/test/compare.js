// Holds a copy of the package to the tools.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";

import { FORMATS } from "../build/formats.js";
import { fromRoot, ROOT, TOOLS } from "./support.js";

/** Returns the tool's report on each file, with the bytes of its outputs. */
function askTool(tool, flags, files) {
  const input = Buffer.concat(files.flatMap(({ bytes }) => [Buffer.from(`${bytes.length}\n`), bytes]));
  const { stdout, stderr, error } = spawnSync(join(TOOLS, tool), ["--framed", "--sandbox=off", ...flags], { input, maxBuffer: 2 ** 31 });
  assert.ifError(error);
  let at = 0;
  const take = (size) => stdout.subarray(at, (at += size));
  return files.map(({ name }) => {
    assert.ok(at < stdout.length, `${tool} gave no answer for ${name}: ${stderr}`);
    const { status, outputs = [], ...report } = JSON.parse(take(stdout.indexOf("\n", at) + 1 - at));
    return { status, report, outputs: outputs.map(({ size, width, height }) => ({ width, height, data: take(size) })) };
  });
}

function attempt(rleguard, call) {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof rleguard.Refused)) throw error;
    return { report: error.report };
  }
}

const policy = (name) => [{ policy: fromRoot(`policies/${name}.policy`) }, [`--policy=${join(ROOT, `policies/${name}.policy`)}`]];

function compareReports({ validate }, files) {
  for (const [options, flags] of [
    [{}, []],
    [{ strict: true, archives: true, allBitmaps: true, sha256: true, map: true }, ["--strict", "--archives", "--all-bitmaps", "--sha256", "--map"]],
    [{ maxWork: 600, maxUnchecked: 8, maxBytes: 1500, deny: ["pixels-skipped"] }, ["--max-work=600", "--max-unchecked=8", "--max-bytes=1500", "--deny=pixels-skipped"]],
    policy("upload"),
    ...FORMATS.filter(({ isLoose }) => isLoose).map(({ name }) => [{ formats: [name] }, [`--format=${name}`]]),
  ]) {
    askTool("rle-validate", flags, files).forEach(({ report }, index) => {
      const { name, bytes } = files[index];
      assert.deepEqual({ name, flags, ...validate(bytes, options) }, { name, flags, ...report });
    });
  }
}

export function comparePixels(rleguard, files) {
  let pictures = 0;
  for (const [options, flags] of [
    [{}, ["--straight-alpha"]],
    [{ straightAlpha: false, salvage: true }, ["--salvage"]],
    [{ compose: true }, ["--straight-alpha", "--compose"]],
  ]) {
    askTool("rle-convert", ["--to=rgba", ...flags], files).forEach(({ report, outputs }, index) => {
      const { name, bytes } = files[index];
      const what = `${name} ${flags.join(" ")}`;
      const ours = attempt(rleguard, () => ({ images: [...rleguard.images(bytes, { archives: true, ...options })] }));
      if (!options.salvage) assert.equal(ours.report?.verdict ?? "valid", report.verdict, what);
      assert.equal(ours.images?.length ?? 0, outputs.length, what);
      outputs.forEach(({ width, height, data }, place) => {
        const image = ours.images[place];
        assert.deepEqual([image.width, image.height], [width, height], what);
        assert.ok(data.equals(Buffer.from(image.data.buffer)), `${what}: the pixels of image ${place} differ`);
      });
      pictures += outputs.length;
    });
  }
  assert.ok(pictures > files.length);
}

function compareCopies(rleguard, files) {
  let copies = 0;
  for (const [options, flags] of [
    [{}, []],
    [{ salvage: true, keepPalette: true, background: "CBE5FF", maxOutputBytes: 1200 }, ["--salvage", "--keep-palette", "--background=CBE5FF", "--max-output-bytes=1200"]],
  ]) {
    askTool("rle-convert", ["--clean", ...flags], files).forEach(({ report, outputs: [copy] }, index) => {
      const { name, bytes } = files[index];
      const ours = attempt(rleguard, () => rleguard.clean(bytes, options));
      assert.deepEqual({ name, flags, ...ours.report }, { name, flags, ...report });
      assert.ok(copy ? copy.data.equals(ours.data) : ours.data === undefined, `${name} ${flags.join(" ")}: the copies differ`);
      copies += copy ? 1 : 0;
    });
  }
  assert.ok(copies > files.length / 4);
}

export function compareWithTools(rleguard, files) {
  compareReports(rleguard, files);
  comparePixels(rleguard, files);
  compareCopies(rleguard, files);
}
