// Compiles src/ into dist/, and bundles the browser's script and style into public/build/.
// With --if-stale, does nothing when the last build is newer than every source.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const MANIFEST = "public/build/manifest.json";
/** Each entry point, with its name in the manifest. */
const ASSET_NAMES = {
  "src/browser/main.ts": "script",
  "src/browser/config-editor/config-editor.ts": "configEditor",
  "public/styles/main.css": "style",
  "public/icon.svg": "icon",
};

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const sources = ["src", "public/styles"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const builtAt = Math.min(changedAt(MANIFEST), changedAt("dist/cli/main.js"));
  return [...sources, "public/icon.svg", "tsconfig.json", "package.json", "scripts/build.js"].some(
    (path) => changedAt(path) > builtAt,
  );
}

function compile() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const { status } = spawnSync(process.execPath, [tsc], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
  chmodSync("dist/cli/main.js", 0o755);
  // Checked by the compiler, but shipped only as the bundle.
  rmSync("dist/browser", { recursive: true });
}

async function bundle() {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    entryPoints: Object.keys(ASSET_NAMES),
    entryNames: "[name]-[hash]",
    outdir: "public/build/assets",
    loader: { ".svg": "copy" },
    format: "esm",
    target: ["chrome120", "firefox121", "safari17"],
    bundle: true,
    minify: true,
    metafile: true,
  });
  const entries = Object.entries(metafile.outputs).map(([path, { entryPoint, inputs }]) => [
    // A file that is only copied has no entry point of its own.
    ASSET_NAMES[entryPoint ?? Object.keys(inputs)[0]],
    `/assets/${basename(path)}`,
  ]);
  writeFileSync(MANIFEST, `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
}

if (!process.argv.includes("--if-stale") || isStale()) {
  for (const folder of ["dist", "public/build"]) rmSync(folder, { recursive: true, force: true });
  mkdirSync("public/build");
  compile();
  await bundle();
}
