// How numbers and untrusted text are written on the page.

/** Spells out controls, and characters that have no shape or that reorder their neighbours. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    `\\u{${hex(character.codePointAt(0) ?? 0, 4)}}`);
}

export function hex(value: number, digits = 1): string {
  return value.toString(16).padStart(digits, "0");
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function shortSize(bytes: number): string {
  if (bytes < 10_000) return count(bytes, "byte");
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Joins those of the parts that there are. */
export function phrases(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}

/** Names the member and the image that a finding or a region belongs to. Images count from 0. */
export function place({ member, image }: { member?: string | undefined; image?: number | undefined }, images: number): string {
  return phrases(member !== undefined && visible(member), image !== undefined && images > 1 && `image ${image}`);
}
