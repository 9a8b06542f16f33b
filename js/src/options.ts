// Checks a call's options, and hands them to the module as the tools' flags.
import {
  checkedBytes, checkedColour, checkedLimit, checkedNames, checkedSeconds, checkedString,
  checkedSwitch, typeName, wrongType,
} from "./arguments.js";
import type { Engine } from "./engine.js";
import { applyPolicy } from "./policy.js";
import type { CleanOptions, ImagesOptions, Options, ValidateOptions } from "./types.js";

/** What the options say to JavaScript, rather than to the module. */
export interface Settings {
  seconds: number;
  start: number;
  policy?: unknown;
}

type Setter = (engine: Engine, name: string, value: unknown, settings: Settings) => void;
export type Setters = Record<string, Setter>;

function flagOf(name: string): string {
  return name === "formats" ? "--format" : `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

function setFlag(engine: Engine, name: string, value?: string): void {
  if (!engine.native.set_flag(engine.putString(flagOf(name)), engine.putString(value))) {
    throw new RangeError(`${name}: ${engine.text()}`);
  }
}

const setSwitch: Setter = (engine, name, value) => {
  if (checkedSwitch(name, value)) setFlag(engine, name);
  else engine.native.clear_flag(engine.putString(flagOf(name)));
};

const setLimit: Setter = (engine, name, value) => {
  setFlag(engine, name, checkedLimit(name, value).toString());
};

const setCodes: Setter = (engine, name, value) => {
  for (const code of checkedNames(name, value)) setFlag(engine, name, code);
};

const COMMON: Record<keyof Options, Setter> = {
  policy(_engine, _name, value, settings) {
    settings.policy = value;
  },
  strict: setSwitch,
  formats(engine, name, value) {
    const formats = checkedNames(name, value);
    // The library takes an empty set for every format, which is not what was asked.
    if (formats.length === 0) throw new RangeError("formats is empty; leave it out to accept every format");
    for (const format of formats) setFlag(engine, name, format);
  },
  allow: setCodes,
  deny: setCodes,
  archives: setSwitch,
  allBitmaps: setSwitch,
  palette(engine, name, value) {
    const rgb = checkedBytes(name, value);
    if (rgb.length === 0 || rgb.length % 3 !== 0) {
      throw new RangeError(`palette must be RGB triplets, not ${rgb.length} bytes`);
    }
    engine.native.set_palette(engine.putBytes(rgb), rgb.length);
  },
  sha256: setSwitch,
  maxBytes: setLimit,
  maxPixels: setLimit,
  maxSide: setLimit,
  maxTotalPixels: setLimit,
  maxImages: setLimit,
  maxWork: setLimit,
  maxUnchecked: setLimit,
  timeout(_engine, name, value, settings) {
    settings.seconds = checkedSeconds(name, value);
  },
  sandbox(_engine, name, value) {
    if (!["auto", "off"].includes(checkedString(name, value))) {
      throw new RangeError(`sandbox must be "auto" or "off", not ${JSON.stringify(value)}: ` +
        "WebAssembly confines every call, but only the tools have seccomp and Landlock");
    }
  },
};

export const FOR_VALIDATE: Record<keyof ValidateOptions, Setter> = { ...COMMON, map: setSwitch };

export const FOR_IMAGES: Record<keyof ImagesOptions, Setter> = {
  ...COMMON,
  // Straight alpha is the default here, so this turns the tools' opposite flag on.
  straightAlpha(engine, name, value) {
    if (!checkedSwitch(name, value)) setFlag(engine, "premultiplied");
  },
  compose: setSwitch,
  salvage: setSwitch,
  start(_engine, name, value, settings) {
    settings.start = Number(checkedLimit(name, value));
  },
};

export const FOR_CLEAN: Record<keyof CleanOptions, Setter> = {
  ...COMMON,
  keepPalette: setSwitch,
  background(engine, name, value) {
    setFlag(engine, name, checkedColour(name, value));
  },
  salvage: setSwitch,
  maxOutputBytes: setLimit,
};

function unknownOption(engine: Engine, name: string, setters: Setters): TypeError {
  const calls = Object.entries({ validate: FOR_VALIDATE, images: FOR_IMAGES, clean: FOR_CLEAN })
    .flatMap(([call, others]) => (Object.hasOwn(others, name) ? `${call}()` : []));
  if (calls.length > 0) return new TypeError(`'${name}' is an option of ${calls.join(" and ")} only`);
  const names = Object.keys(setters);
  const place = engine.native.find_option(engine.putString(name), engine.putString(`${names.join("\0")}\0`));
  const match = names[place - 1]; // It differs in the case of its letters.
  return new TypeError(match ? `unknown option '${name}'; did you mean '${match}'?` : engine.text());
}

export function applyOptions(engine: Engine, options: unknown, setters: Setters): Settings {
  const settings: Settings = { seconds: Infinity, start: 0 };
  if (options === undefined || options === null) return settings;
  if (typeName(options) !== "Object") throw wrongType("options", "a plain object", options);
  const given = options as Record<string, unknown>;
  for (const name in given) {
    if (!Object.hasOwn(setters, name)) throw unknownOption(engine, name, setters);
  }
  // Reading each option by name also finds those that a class gives through a getter.
  for (const [name, set] of Object.entries(setters)) {
    const value = given[name];
    if (value !== undefined && value !== null) set(engine, name, value, settings);
  }
  if (settings.policy !== undefined) applyPolicy(engine, settings.policy);
  return settings;
}
