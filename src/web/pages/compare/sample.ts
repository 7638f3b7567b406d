// The files in examples/ that one click opens.
import { readFile } from "node:fs/promises";

const EXAMPLES = new URL("../../../../examples/", import.meta.url);

/** package.json lists each of these among its `files`. */
export const SAMPLES = [
  { id: "launchdarkly", tool: "LaunchDarkly", file: "launchdarkly.json" },
  { id: "unleash", tool: "Unleash", file: "unleash.json" },
  { id: "growthbook", tool: "GrowthBook", file: "growthbook.json" },
  { id: "flagd", tool: "flagd", file: "flagd.yaml" },
];

/** Any other value opens flagd's, as it did when that was the only one. */
export function sampleText(wanted: string): Promise<string> {
  return readFile(new URL(SAMPLES.find(({ id }) => id === wanted)?.file ?? "flagd.yaml", EXAMPLES), "utf8");
}
