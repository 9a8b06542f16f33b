// A scrolling list of any length, of which only the rows in view exist.
import { element } from "./dom.js";

/** In pixels, as in style.css. */
const ROW_HEIGHT = 22;

/** Browsers cannot lay out a much taller element. A longer list scrolls by more rows a pixel. */
const MAX_HEIGHT = 4_000_000;

export class Rows {
  /** The first row in view. */
  top = 0;
  #count = 0;
  #scrollTop = 0;
  #wheelPixels = 0;
  readonly #window = element("div", { role: "presentation" });
  readonly #track = element("div", { role: "presentation" }, this.#window);

  constructor(
    private readonly box: HTMLElement,
    private readonly mostInView: number,
    private readonly makeRow: (index: number) => HTMLElement,
    private readonly onDraw?: () => void,
  ) {
    box.classList.add("rows");
    box.append(this.#track);
    box.addEventListener("scroll", () => { this.#followScrollBar(); });
    box.addEventListener("wheel", (event) => { this.#followWheel(event); }, { passive: false });
  }

  get inView(): number {
    return Math.min(this.#count, this.mostInView);
  }

  reset(count: number, top = 0): void {
    this.#count = count;
    this.box.hidden = count === 0;
    this.box.style.height = `${this.inView * ROW_HEIGHT + 2}px`;
    this.#track.style.height = `${Math.min(count * ROW_HEIGHT, MAX_HEIGHT)}px`;
    this.scrollTo(top);
  }

  scrollTo(top: number): void {
    this.top = Math.max(0, Math.min(top, this.#lastTop));
    this.box.scrollTop = (this.top / (this.#lastTop || 1)) * this.#scrollRange;
    this.#scrollTop = this.box.scrollTop;
    this.#draw();
  }

  /** Scrolls as little as it takes to show the row. */
  reveal(row: number): void {
    this.scrollTo(Math.max(Math.min(this.top, row), row - this.inView + 1));
  }

  /** Returns the row that a key leads to from `row`, or undefined if it is no key for moving. */
  rowAfterKey(event: KeyboardEvent, row: number): number | undefined {
    const moves: Record<string, number> = {
      ArrowUp: -1, ArrowDown: 1, PageUp: -this.inView, PageDown: this.inView, Home: -Infinity, End: Infinity,
    };
    const move = moves[event.key];
    if (move === undefined || event.altKey) return undefined;
    event.preventDefault();
    return Math.max(0, Math.min(row + move, this.#count - 1));
  }

  get #lastTop(): number {
    return this.#count - this.inView;
  }

  get #scrollRange(): number {
    return this.box.scrollHeight - this.box.clientHeight;
  }

  #draw(): void {
    this.#window.replaceChildren(...Array.from({ length: this.inView }, (_, row) => this.makeRow(this.top + row)));
    this.onDraw?.();
  }

  #followScrollBar(): void {
    // After our own scrolling, `top` is more exact than the scroll bar.
    if (this.box.scrollTop === this.#scrollTop) return;
    this.#scrollTop = this.box.scrollTop;
    const share = Math.max(0, Math.min(this.#scrollTop / (this.#scrollRange || 1), 1));
    this.top = Math.round(share * this.#lastTop);
    this.#draw();
  }

  /** In a very long list, the browser's own step would jump over rows. */
  #followWheel(event: WheelEvent): void {
    if (this.#count * ROW_HEIGHT <= MAX_HEIGHT || event.ctrlKey) return;
    event.preventDefault();
    this.#wheelPixels += event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT);
    const rows = Math.trunc(this.#wheelPixels / ROW_HEIGHT);
    this.#wheelPixels -= rows * ROW_HEIGHT;
    this.scrollTo(this.top + rows);
  }
}
