// Holds the layout in docs/architecture.md: a folder imports only from those below it.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";

const LAYERS = [
  "cli",
  "web",
  "api",
  "browser",
  "client",
  "learn",
  "auth",
  "workspace",
  "store",
  "files",
  "population",
  "typed",
  "analysis",
  "engine",
];
/** These run in browsers too: no Node built-ins, and only the layers listed. */
const PORTABLE = {
  "index.ts": ["engine"],
  browser: ["typed"],
  typed: ["engine"],
  client: ["engine"],
  analysis: ["engine"],
  engine: [],
};

const root = process.argv[2] ?? "src";
const layerOf = (path) => relative(root, path).split(sep)[0];

function problemWith(file, specifier) {
  const from = layerOf(file);
  if (!specifier.startsWith(".")) return from in PORTABLE && isBuiltin(specifier) && `${from} must not need Node`;
  const to = layerOf(join(dirname(file), specifier));
  const allowed = PORTABLE[from] ?? (LAYERS.includes(from) ? LAYERS.slice(LAYERS.indexOf(from)) : []);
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
