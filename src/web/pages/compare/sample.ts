// The files in examples/ that one click opens.
import { readFile } from "node:fs/promises";
import { HttpError } from "../../../server/http-error.js";
import { quote, suggest } from "../../../support/words.js";

const EXAMPLES = new URL("../../../../examples/", import.meta.url);

/** package.json lists each of these among its `files`. */
export const SAMPLES = [
  { id: "launchdarkly", tool: "LaunchDarkly", file: "launchdarkly.json" },
  { id: "unleash", tool: "Unleash", file: "unleash.json" },
  { id: "growthbook", tool: "GrowthBook", file: "growthbook.json" },
  { id: "flagd", tool: "flagd", file: "flagd.yaml" },
];

export function sampleText(wanted: string): Promise<string> {
  const sample = SAMPLES.find(({ id }) => id === wanted);
  if (sample) return readFile(new URL(sample.file, EXAMPLES), "utf8");
  const known = SAMPLES.map(({ id }) => id);
  throw new HttpError(404, `There is no sample ${quote(wanted)}. ${suggest(wanted, known)}`);
}
