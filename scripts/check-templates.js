// Biome does not read templates, so this holds them to its line width.
import { readdirSync, readFileSync } from "node:fs";

const WIDTH = 120;
const VIEWS = new URL("../views/", import.meta.url);

for (const file of readdirSync(VIEWS, { recursive: true }).filter((name) => name.endsWith(".njk"))) {
  for (const [position, line] of readFileSync(new URL(file, VIEWS), "utf8").split("\n").entries()) {
    if (line.length <= WIDTH) continue;
    console.error(`views/${file}:${position + 1} has ${line.length} characters. Keep it within ${WIDTH}.`);
    process.exitCode = 1;
  }
}
