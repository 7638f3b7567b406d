import { describe, it } from "vitest";

/** A `describe` for suites that need something installed. Without it they are skipped, saying so, or under CI they fail. */
export function needing(what, isPresent) {
  if (isPresent) return describe;
  if (process.env.CI !== "true") return (name, ...rest) => describe.skip(`${name} (needs ${what})`, ...rest);
  // Once for each test command. The suite's own hooks must not run without what they need.
  return (name) => {
    for (const tags of [[], ["full-size"]]) it(name, { tags }, () => Promise.reject(new Error(`CI needs ${what}.`)));
  };
}
