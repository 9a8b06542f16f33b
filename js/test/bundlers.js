import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import { build } from "esbuild";

import { fromRoot, launchChromium, ROOT, run, SMALL, SMALL_PIXELS, temporaryFolder } from "./support.js";

describe("bundlers and browsers", () => {
  for (const [platform, format] of [["node", "cjs"], ["browser", "iife"]]) {
    test(`a bundle for ${platform}, as ${format}, needs no other file`, async (t) => {
      const contents = `import { images } from "rleguard"; console.log(images(Uint8Array.of(${[...SMALL]})).next().value.data.join());`;
      const outfile = join(temporaryFolder(t), "bundle.cjs");
      await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform, format, outfile });
      assert.equal(run(process.execPath, [outfile]), `${SMALL_PIXELS}\n`);
    });
  }

  test("a page imports the one file as it is, and calls it on its own thread", async (t) => {
    const browser = await launchChromium();
    t.after(() => browser.close());
    const page = await browser.newPage();
    const blank = join(temporaryFolder(t), "blank.html");
    writeFileSync(blank, "");
    await page.goto(`file://${blank}`);
    const result = await page.evaluate(async ([source, bytes]) => {
      const { images, validate } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
      const [{ data, width, height }] = images(Uint8Array.from(bytes));
      return [[...new ImageData(data, width, height).data], validate(new Uint8Array(), { sha256: true }).sha256.slice(0, 8)];
    }, [fromRoot("js/dist/rleguard.js").toString(), [...SMALL]]);
    assert.deepEqual(result, [SMALL_PIXELS, "e3b0c442"]);
  });
});
