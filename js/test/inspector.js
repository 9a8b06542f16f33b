// Drives the inspector in Chromium, from the disk. The screenshots are left in build-js/screenshots.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { clean, validate } from "rleguard";
import sharp from "sharp";

import { FORMATS } from "../build/formats.js";
import { icon, join as joinBytes, tga, u16, zip } from "../build/writers.js";
import { filesUnder, largeBitmap, launchChromium, movie, ROOT, SMALL, SMALL_PIXELS, temporaryFolder } from "./support.js";

let browser;

/** Opens a copy of the page that has no file beside it. Any request or error fails the test. */
async function openPage(t, options = {}) {
  const path = join(temporaryFolder(t), "inspector.html");
  copyFileSync(join(ROOT, "js/dist/inspector.html"), path);
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
  page.setDefaultTimeout(60_000);
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && page.problems.push(message.text()));
  page.on("request", (request) => request.url() !== pathToFileURL(path).href && !request.url().startsWith("blob:") && page.problems.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(page.problems, []);
  });
  await page.goto(pathToFileURL(path).href);
  return page;
}

/** Every part of the page that still waits for a worker ends in an ellipsis. */
function settle(page) {
  return page.waitForFunction(() => !document.querySelector("#result").hidden &&
    [...document.querySelectorAll("#verdict, #caption, #clean-status, #region-count")]
      .every((part) => !part.checkVisibility() || !part.textContent.endsWith("…")));
}

async function openFile(page, name, buffer) {
  await page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer });
  await settle(page);
}

/** Playwright hands over a large file only by its path. */
async function openLargeFile(t, page, name, bytes) {
  const path = join(temporaryFolder(t), name);
  writeFileSync(path, bytes);
  await page.setInputFiles("#file", path);
  await settle(page);
}

async function openExample(page, title) {
  await page.getByRole("button", { name: title }).click();
  await settle(page);
}

async function save(page, selector) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

/** Playwright's own picture of a whole page would cut off the width of the scroll bar. */
async function screenshot(page, name) {
  const viewport = page.viewportSize();
  await page.setViewportSize({ ...viewport, height: await page.evaluate(() => document.documentElement.scrollHeight) });
  await page.screenshot({ path: join(ROOT, `build-js/screenshots/${name}.png`) });
  await page.setViewportSize(viewport);
}

const chosenText = async (page) => (await page.locator("#hex .letters .chosen").allTextContents()).join("");
const firstAddress = async (page) => parseInt(await page.locator("#hex .address").first().textContent(), 16);
const waitForCaption = (page, text) => page.locator("#caption", { hasText: text }).waitFor();
const pixelsOn = (page, side) => page.evaluate((side) =>
  [...document.querySelector("#canvas").getContext("2d").getImageData(0, 0, side, side).data], side);

describe("the inspector", () => {
  before(async () => { browser = await launchChromium(); });
  after(() => browser?.close());

  test("a valid file that is dropped shows its picture, and saves its clean copy", async (t) => {
    const page = await openPage(t);
    await screenshot(page, "welcome");
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "small.bmp"));
      return transfer;
    }, [...SMALL]);
    await page.dispatchEvent("#welcome", "drop", { dataTransfer });
    await settle(page);
    assert.equal(await page.textContent("#verdict"), "Valid");
    assert.deepEqual(await pixelsOn(page, 2), SMALL_PIXELS);
    assert.equal(await page.getByRole("option").count(), validate(SMALL, { map: true }).regions.length);
    assert.deepEqual(await save(page, "#save"), ["small.clean.bmp", Buffer.from(clean(SMALL).data)]);
    await page.click("#zoom-out");
    assert.deepEqual([await page.textContent("#zoom"), (await page.locator("#canvas").boundingBox()).width], ["1600%", 32]);
    await openExample(page, "A valid bitmap");
    assert.equal(await page.textContent("#verdict"), "Valid");
    await screenshot(page, "valid");
  });

  test("a finding shows its bytes, which can be saved", async (t) => {
    const page = await openPage(t);
    await openExample(page, "A hidden ZIP");
    assert.equal(await page.textContent("#verdict"), "Valid, with warnings");
    assert.match(await page.textContent("#dropped"), /hidden bytes/);
    await page.click("#findings button");
    assert.match(await chosenText(page), /^PK.*No viewer shows these words/);
    assert.match(await page.getByRole("option", { selected: true }).textContent(), /hidden.*looks like ZIP/);
    await screenshot(page, "hidden");
    assert.deepEqual((await save(page, "#extract"))[1], zip("note.txt", "No viewer shows these words.\n"));
    await page.click("#strip", { position: { x: 1, y: 10 } });
    assert.match(await chosenText(page), /^BM/);
  });

  test("a broken file shows what is left of it, in the dark scheme", async (t) => {
    const page = await openPage(t, { colorScheme: "dark" });
    await openExample(page, "A cut file");
    assert.equal(await page.textContent("#verdict"), "Invalid");
    assert.match(await page.textContent("#caption"), /damaged/);
    assert.deepEqual(await pixelsOn(page, 1), [0, 0, 0, 0]);
    await page.locator("#findings button", { hasText: "error" }).click();
    assert.ok(await firstAddress(page) > 0);
    await screenshot(page, "broken-dark");
    assert.equal(validate((await save(page, "#save"))[1], { strict: true }).verdict, "valid");
  });

  test("an unsupported file, and an empty one, leave nothing of the file before", async (t) => {
    const page = await openPage(t);
    await openExample(page, "An animation");
    await openFile(page, "notes.zip", zip("note.txt", "This is no picture."));
    assert.equal(await page.textContent("#verdict"), "Unsupported");
    assert.deepEqual([await page.isVisible("#picture"), await page.isVisible("#save")], [false, false]);
    assert.match(await page.textContent("#hex"), /504b0304/);
    await screenshot(page, "unsupported");
    await openFile(page, "empty", Buffer.alloc(0));
    await page.click("#findings button");
    assert.deepEqual([await page.textContent("#facts"), await page.textContent("#hex")], ["0 bytes", ""]);
  });

  test("a damaged file that is not recognised can be read as its format", async (t) => {
    const page = await openPage(t);
    const file = tga({ width: 2, height: 2, palette: [0x102030] }, () => 0, "");
    await openFile(page, "good.tga", file);
    assert.equal(await page.isVisible("#read-as"), false);
    file[16] = 7; // No TGA has so many bits a pixel.
    await openFile(page, "odd.tga", file);
    assert.equal(await page.textContent("#verdict"), "Unsupported");
    await page.getByRole("button", { name: "tga", exact: true }).click();
    await settle(page);
    assert.equal(await page.textContent("#verdict"), "Invalid");
    assert.match(await page.textContent("#findings"), /depth-mismatch · at 0x10/);
    assert.ok(await page.isVisible("#read-as"));
  });

  test("an icon with a PNG shows and cleans its other entries, and the PNG can be saved", async (t) => {
    const page = await openPage(t);
    const png = await sharp({ create: { width: 4, height: 4, channels: 4, background: "red" } }).png().toBuffer();
    await openFile(page, "mixed.ico", icon([{ side: 4, pixels: png }, { side: 2, pixels: () => 0xff102030 }]));
    assert.equal(await page.textContent("#verdict"), "Unsupported");
    assert.deepEqual(await pixelsOn(page, 1), [16, 32, 48, 255]);
    assert.match(await page.textContent("#dropped"), /could not be decoded/);
    assert.match(await page.textContent("#save"), /clean copy/);
    assert.equal(validate((await save(page, "#save"))[1], { strict: true }).verdict, "valid");
    await page.getByRole("option", { name: "looks like PNG" }).click();
    assert.deepEqual((await save(page, "#extract"))[1], png);
    await screenshot(page, "icon-with-png");
  });

  test("the examples of other formats are valid, and show a picture", async (t) => {
    const page = await openPage(t);
    for (const [title, format] of [["A TGA", "tga"], ["A PCX", "pcx"], ["A DLL", "pe"], ["An icon", "icon"]]) {
      await openExample(page, title);
      assert.equal(await page.textContent("#verdict"), "Valid", title);
      assert.match(await page.textContent("#facts"), new RegExp(`^Format: ${format} `));
      assert.ok(await page.isVisible("#canvas"), title);
    }
    assert.match(await page.textContent("#clean-status"), /drops nothing/);
    await screenshot(page, "icon");
    await page.click("#next");
    await waitForCaption(page, "32 × 32");
  });

  test("a file of 50 MB keeps the page small, and every byte can be reached", async (t) => {
    const page = await openPage(t);
    const file = joinBytes(largeBitmap(4096), "the very end");
    await openLargeFile(t, page, "huge.bmp", file);
    assert.match(await page.textContent("#caption"), /4096 × 4096/);
    assert.ok(await page.locator("*").count() < 1000);
    await page.locator("#strip").click({ position: { x: 648, y: 10 } });
    assert.equal(await chosenText(page), "the very end");
    await screenshot(page, "huge");

    await page.fill("#offset", "0x1000000");
    await page.press("#offset", "Enter");
    assert.equal(await page.textContent("#hex .digits .chosen"), file.toString("hex", 0x1000000, 0x1000001));
    const address = await firstAddress(page);
    await page.press("#hex", "ArrowDown");
    assert.equal(await firstAddress(page), address + 16);
    await page.dispatchEvent("#hex", "wheel", { deltaY: 44 });
    assert.equal(await firstAddress(page), address + 48);
    await page.locator("#hex").evaluate((hex) => { hex.scrollTop = hex.scrollHeight; });
    await page.locator("#hex .address", { hasText: (file.length & ~15).toString(16) }).waitFor();
  });

  test("a movie of 100,000 frames can be stepped through by keyboard", async (t) => {
    const page = await openPage(t);
    await openLargeFile(t, page, "long.avi", movie(100_000));
    await page.press("#next", "Enter");
    await waitForCaption(page, "Image 1 ");
    assert.deepEqual(await pixelsOn(page, 1), [0, 0, 1, 255]);
    await page.press("#image", "End");
    await waitForCaption(page, "Image 99999 ");
    assert.deepEqual(await pixelsOn(page, 1), [0, 0, 99_999 % 256, 255]);
    await page.press("#regions", "End");
    assert.match(await page.textContent("#selection"), /image 99999/);
    assert.ok(await page.locator("*").count() < 1000);
  });

  test("a narrow screen needs no sideways scrolling, and Tab reaches every control", async (t) => {
    const page = await openPage(t, { viewport: { width: 360, height: 740 } });
    await openExample(page, "A DLL");
    assert.match(await page.textContent("#caption"), /\w+\/\w+\/\d+/);
    assert.equal(await page.textContent("#clean-status"), "There is none: this kind of file cannot be cleaned.");
    await screenshot(page, "narrow-archive");
    await openExample(page, "An animation");
    await page.press("#regions", "ArrowDown");
    assert.match(await chosenText(page), /^RIFF/);
    await screenshot(page, "narrow");
    assert.deepEqual(await page.locator("html, #hex, #regions").evaluateAll((boxes) =>
      boxes.map((box) => box.scrollWidth - box.clientWidth)), [0, 0, 0]);

    await page.focus("#open");
    const reached = [];
    while (reached.at(-1) !== "regions" && reached.length < 40) {
      await page.keyboard.press("Tab");
      reached.push(await page.evaluate(() => document.activeElement.id));
    }
    assert.deepEqual(reached.filter(Boolean),
      ["zoom-out", "zoom-in", "zoom-fit", "stage", "previous", "image", "next", "save", "offset", "hex", "extract", "regions"]);
  });

  test("names and comments stay text", async (t) => {
    const page = await openPage(t);
    const comment = "<img src=x onerror=alert(1)>\u202e\0\0";
    const utah = joinBytes(u16(0xcc52, 0, 0, 1, 1), Uint8Array.of(0x0a, 1, 8, 0, 0, 0), u16(Buffer.byteLength(comment) - 1), comment.slice(0, -1),
      Uint8Array.of(2, 0, 6, 0, 9, 0, 7, 0));
    await openFile(page, "<b>x\u202egpj.rle", utah);
    assert.equal(await page.textContent("#name"), "<b>x\\u{202e}gpj.rle");
    assert.equal(await page.textContent("#comments"), "<img src=x onerror=alert(1)>\\u{202e}");
    assert.equal(await page.locator("img, #name *").count(), 0);
  });

  test("the policy forbids requests and foreign scripts", async (t) => {
    const page = await openPage(t);
    const policy = await page.getAttribute("meta[http-equiv]", "content");
    assert.equal(policy.replace(/'sha256-[^']*'/g, "HASH"), "default-src 'none'; script-src HASH 'wasm-unsafe-eval'; " +
      "style-src HASH; worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'");
    // Without the policy, fetching this would succeed, and still need no network.
    assert.equal(await page.evaluate(() => fetch("data:,").then(() => "fetched", () => "refused")), "refused");
    await assert.rejects(page.addScriptTag({ content: "window.ran = true" }));
    assert.equal(await page.evaluate(() => window.ran), undefined);
    page.removeAllListeners("console");
    page.problems = [];
  });

  test("a valid file of each format in the corpus shows a picture and a map", async (t) => {
    const page = await openPage(t);
    const byFormat = new Map(filesUnder(join(ROOT, "corpus/valid")).map((file) => [validate(file.bytes).format, file]));
    assert.deepEqual([...byFormat.keys()].sort(), FORMATS.map(({ name }) => name).sort());
    for (const [format, { name, bytes }] of byFormat) {
      await openFile(page, name, bytes);
      assert.match(`${await page.textContent("#verdict")} ${await page.textContent("#facts")}`, new RegExp(`^Valid.* Format: ${format} `), name);
      assert.ok(await page.isVisible("#canvas") && await page.getByRole("option").count() > 1, name);
    }
  });
});
