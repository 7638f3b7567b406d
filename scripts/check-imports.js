// Holds the layout in docs/architecture.md: a folder imports only from those below it, and no files import each other
// in a circle, even for types alone.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";

const LAYERS = [
  "cli",
  "web",
  "api",
  "server",
  "learn",
  "share",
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

/** A circle for each import that leads back to a file whose own imports are still being followed. */
function circlesIn(imports) {
  const circles = [];
  const seen = new Set();
  function follow(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file]);
    if (seen.has(file)) return;
    seen.add(file);
    for (const imported of imports.get(file) ?? []) follow(imported, [...trail, file]);
  }
  for (const file of imports.keys()) follow(file, []);
  return circles;
}

const files = readdirSync(root, { recursive: true }).filter((name) => name.endsWith(".ts"));
const problems = [];
const imports = new Map();
for (const file of files.sort().map((name) => join(root, name))) {
  imports.set(file, new Set());
  for (const [, specifier] of readFileSync(file, "utf8").matchAll(/(?:\bfrom |^import |\bimport\()"([^"]+)"/gm)) {
    const problem = problemWith(file, specifier);
    if (problem) problems.push(`${file} imports ${specifier}: ${problem}`);
    if (specifier.startsWith(".")) imports.get(file).add(join(dirname(file), specifier.replace(/\.js$/, ".ts")));
  }
}
for (const circle of circlesIn(imports)) problems.push(`These files import in a circle: ${circle.join(" → ")}`);

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else console.log(`Imports point downward, with no circle, in all ${files.length} files.`);
