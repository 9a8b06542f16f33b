// Checks single arguments. A wrong type throws a TypeError, and a wrong value a RangeError.

const NO_LIMIT = 2n ** 64n - 1n;

/** Unlike instanceof, this also knows objects of another realm, such as a frame or a test runner. */
export function typeName(value: unknown): string {
  if (value === null) return "null";
  return typeof value === "object" ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
}

export function wrongType(name: string, wanted: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${wanted}, not ${typeName(value)}`);
}

/** Returns a view, not a copy. */
export function checkedBytes(name: string, value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (typeName(value).endsWith("ArrayBuffer")) return new Uint8Array(value as ArrayBuffer);
  throw wrongType(name, "bytes, such as a Uint8Array, a Buffer or an ArrayBuffer", value);
}

export function checkedSwitch(name: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongType(name, "true or false", value);
  return value;
}

export function checkedLimit(name: string, value: unknown): bigint {
  if (typeof value !== "number" && typeof value !== "bigint") throw wrongType(name, "a number", value);
  if (value < 0 || (typeof value === "number" && Math.floor(value) !== value)) {
    throw new RangeError(`${name} must be a whole number from 0 up, not ${value}`);
  }
  return value < NO_LIMIT ? BigInt(value) : NO_LIMIT;
}

export function checkedSeconds(name: string, value: unknown): number {
  if (typeof value !== "number") throw wrongType(name, "a number of seconds", value);
  if (!(value > 0)) throw new RangeError(`${name} must be more than 0, not ${value}`);
  return value;
}

/** A zero would end the string early in C, so that a wrong name could pass for a right one. */
export function checkedString(name: string, value: unknown): string {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  if (value.includes("\0")) throw new RangeError(`${name} must not hold a zero character`);
  return value;
}

export function checkedNames(name: string, value: unknown): string[] {
  if (typeof value !== "object" || value === null || !(Symbol.iterator in value)) {
    throw wrongType(name, "an array of names", value);
  }
  return Array.from(value as Iterable<unknown>, (word) => checkedString(`each name in ${name}`, word));
}

/** Returns "RRGGBB". */
export function checkedColour(name: string, value: unknown): string {
  const hex = (level: unknown, digits: number) =>
    checkedLimit(name, level).toString(16).padStart(digits, "0");
  const wanted = 'a colour such as "CBE5FF", [203, 229, 255] or 0xCBE5FF';
  let digits: string;
  if (typeof value === "string") digits = value.replace(/^#/, "");
  else if (typeof value === "number") digits = hex(value, 6);
  else if (Array.isArray(value)) digits = value.length === 3 ? value.map((level) => hex(level, 2)).join("") : "";
  else throw wrongType(name, wanted, value);
  if (!/^[0-9a-f]{6}$/i.test(digits)) {
    throw new RangeError(`${name} must be ${wanted}, not ${JSON.stringify(value)}`);
  }
  return digits;
}
