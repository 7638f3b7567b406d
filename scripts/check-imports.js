// Holds the layout in docs/architecture.md: a folder imports only from those below it.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";

const LAYERS = [
  "cli",
  "web",
  "api",
  "server",
  "learn",
  "auth",
  "workspace",
  "store",
  "jobs",
  "flag-files",
  "user-files",
  "encoding",
  "population",
  "analysis",
  "format",
  "engine",
  "support",
];
const below = (layer) => LAYERS.slice(LAYERS.indexOf(layer) + 1);

/** These run in browsers too: no Node built-ins, and only the layers listed. */
const PORTABLE = {
  "index.ts": below("analysis"),
  browser: below("population"),
  client: below("analysis"),
  ...Object.fromEntries(below("population").map((layer) => [layer, below(layer)])),
};
/** The pages and the API stand side by side, and meet only here. */
const APP = join("web", "app.ts");

const root = process.argv[2] ?? "src";
const layerOf = (path) => relative(root, path).split(sep)[0];

function problemWith(file, specifier) {
  const from = layerOf(file);
  if (!specifier.startsWith(".")) return from in PORTABLE && isBuiltin(specifier) && `${from} must not need Node`;
  const to = layerOf(join(dirname(file), specifier));
  const level = from === "web" && relative(root, file) !== APP ? "api" : from;
  const allowed = PORTABLE[from] ?? (LAYERS.includes(from) ? below(level) : []);
  return to !== from && !allowed.includes(to) && `${from} must not import from ${to}`;
}

const files = readdirSync(root, { recursive: true }).filter((name) => name.endsWith(".ts"));
for (const file of files.map((name) => join(root, name))) {
  for (const [, specifier] of readFileSync(file, "utf8").matchAll(/(?:\bfrom |^import |\bimport\()"([^"]+)"/gm)) {
    const problem = problemWith(file, specifier);
    if (!problem) continue;
    console.error(`${file} imports ${specifier}: ${problem}`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log(`Imports point downward in all ${files.length} files.`);
