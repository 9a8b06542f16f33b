// Shows one of the file's images, at a zoom, over a checkerboard.
import { byId } from "./dom.js";
import type { FileWorker } from "./jobs.js";
import { phrases, sentence, visible } from "./words.js";
import type { Picture } from "./worker.js";

const MAX_ZOOM = 64;
const MIN_ZOOM = 1 / 256;

export class PicturePanel {
  #worker: FileWorker | undefined;
  #images = 0;
  #picture: Picture | undefined;
  #isDecoding = false;
  /** Undefined fits the picture to the stage. */
  #chosenZoom: number | undefined;
  readonly #slider = byId("image", HTMLInputElement);
  readonly #canvas = byId("canvas", HTMLCanvasElement);

  constructor() {
    const onClick = (id: string, action: () => void) => { byId(id).addEventListener("click", action); };
    onClick("zoom-in", () => { this.#zoomTo(2 ** (Math.floor(Math.log2(this.#zoom)) + 1)); });
    onClick("zoom-out", () => { this.#zoomTo(2 ** (Math.ceil(Math.log2(this.#zoom)) - 1)); });
    onClick("zoom-fit", () => { this.#zoomTo(undefined); });
    onClick("previous", () => { this.choose(this.#shownRange()[0] - 1); });
    onClick("next", () => { this.choose(this.#shownRange()[1] + 1); });
    this.#slider.addEventListener("input", () => void this.#decode());
    addEventListener("resize", () => { this.#zoomTo(this.#chosenZoom); });
  }

  show(worker: FileWorker, images: number): void {
    this.#worker = worker;
    this.#images = images;
    this.#isDecoding = false;
    this.#chosenZoom = undefined;
    this.#slider.max = String(Math.max(images - 1, 0));
    byId("picture").hidden = images === 0;
    byId("chooser").hidden = images < 2;
    this.#draw(undefined, "Decoding…");
    this.choose(0);
  }

  /** Past either end, it goes on at the other. */
  choose(index: number): void {
    if (this.#images === 0) return;
    this.#slider.valueAsNumber = (index + this.#images) % this.#images;
    void this.#decode();
  }

  /** The first and the last of the images that the slider stands on. */
  #shownRange(): [number, number] {
    const wanted = this.#slider.valueAsNumber;
    const { index, tiles } = this.#picture ?? { index: wanted, tiles: 1 };
    return wanted >= index && wanted < index + tiles ? [index, index + tiles - 1] : [wanted, wanted];
  }

  /** While the slider is dragged, only one request is under way, and the next takes its last place. */
  async #decode(): Promise<void> {
    if (this.#isDecoding || !this.#worker) return;
    this.#isDecoding = true;
    const index = this.#slider.valueAsNumber;
    try {
      const picture = await this.#worker.run("picture", index);
      this.#draw(picture, picture ? this.#describe(picture) : `Image ${index} has no pixels to show.`);
    } catch (error) {
      this.#draw(undefined, `No picture can be shown. ${sentence((error as Error).message)}`);
    }
    this.#isDecoding = false;
    if (this.#slider.valueAsNumber !== index) await this.#decode();
  }

  #describe({ index, tiles, member, format, width, height, duration, damaged }: Picture): string {
    const which = tiles > 1 ? `Images ${index} to ${index + tiles - 1}, drawn as one` : `Image ${index} (of 0 to ${this.#images - 1})`;
    return phrases(
      this.#images > 1 && which,
      member !== undefined && `${visible(member)} (${format})`,
      `${width} × ${height} pixels`,
      duration > 0 && `${Math.round(duration / 1000)} ms`,
      damaged && "damaged: this is what could be decoded",
    );
  }

  #draw(picture: Picture | undefined, caption: string): void {
    this.#picture = picture;
    this.#canvas.hidden = !picture;
    this.#canvas.width = picture?.bitmap.width ?? 0;
    this.#canvas.height = picture?.bitmap.height ?? 0;
    if (picture) this.#canvas.getContext("2d")?.drawImage(picture.bitmap, 0, 0);
    picture?.bitmap.close();
    byId("caption").textContent = caption;
    this.#zoomTo(this.#chosenZoom);
  }

  /** A small picture fits at a whole zoom, so that its pixels all have one size. */
  get #zoom(): number {
    if (this.#chosenZoom !== undefined || !this.#picture) return this.#chosenZoom ?? 1;
    const { offsetWidth, offsetHeight } = byId("stage");
    const fit = Math.min((offsetWidth - 12) / this.#picture.width, (offsetHeight - 12) / this.#picture.height);
    return fit < 1 ? fit : Math.min(Math.floor(fit), MAX_ZOOM / 2);
  }

  #zoomTo(chosen: number | undefined): void {
    const stage = byId("stage");
    const centreX = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
    const centreY = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
    this.#chosenZoom = chosen && Math.max(MIN_ZOOM, Math.min(chosen, MAX_ZOOM));
    const zoom = this.#zoom;
    const { style } = this.#canvas;
    style.width = `${Math.max((this.#picture?.width ?? 0) * zoom, 1)}px`;
    style.height = `${Math.max((this.#picture?.height ?? 0) * zoom, 1)}px`;
    style.imageRendering = zoom >= 1 ? "pixelated" : "auto";
    byId("zoom").textContent = `${Number((100 * zoom).toFixed(zoom < 0.1 ? 1 : 0))}%`;
    stage.scrollTo(centreX * stage.scrollWidth - stage.clientWidth / 2, centreY * stage.scrollHeight - stage.clientHeight / 2);
  }
}
