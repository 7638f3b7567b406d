import { describe, it } from "vitest";

/** A `describe` for suites that need something installed. Without it they are skipped, saying so, or under CI they fail. */
export function needing(what, isPresent) {
  if (isPresent) return describe;
  return (name, body) => {
    if (process.env.CI === "true") return it(name, () => Promise.reject(new Error(`CI needs ${what}.`)));
    return describe.skip(`${name} (needs ${what})`, body);
  };
}
