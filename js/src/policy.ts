// Splits a policy file into lines. The tools' own code, in the module, says what each one means.
import { checkedBytes } from "./arguments.js";
import type { Engine } from "./engine.js";

function textOf(policy: unknown): string {
  if (typeof policy === "string") return policy;
  const bytes = checkedBytes("policy, unless it is a string,", policy);
  // Windows saves text as UTF-16 behind a byte order mark, and the tools read that too.
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** Returns what is wrong with the line, if anything. */
function addLine(engine: Engine, line: string): string | undefined {
  if (line.includes("\0")) return "this is not a line of text; save the file as UTF-8";
  // Otherwise a comment would swallow the options that follow it.
  if (line.includes("\r")) return "a line must end in LF or CRLF, not in CR alone";
  const setting = line.replace(/(^|\s)[#;].*/s, "").trim();
  if (setting === "") return undefined;
  if (setting.startsWith("[")) return "a policy has no sections";
  const [name = "", value] = setting.split(/[=:](.*)/s).map((part) => part.trim());
  if (engine.native.add_to_policy(engine.putString(name), engine.putString(value))) return undefined;
  const looksLikePath = /[./\\]/.test(setting) && /[./\\]|^\w$/.test(name);
  return looksLikePath ? "pass the contents of the policy file, not its path" : engine.text();
}

export function applyPolicy(engine: Engine, policy: unknown): void {
  const lines = textOf(policy).split(/\r?\n|\r$/);
  engine.native.start_policy();
  lines.forEach((line, index) => {
    const problem = addLine(engine, line);
    if (problem !== undefined) throw new RangeError(`policy, line ${index + 1}: ${problem}`);
  });
  if (!engine.native.finish_policy()) throw new RangeError(`policy: ${engine.text()}`);
}
