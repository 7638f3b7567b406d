import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { projectPath, scratchFolder } from "../support/folders.js";

/** Runs the check on a `src` folder that holds these files. */
function checkImports(files: Record<string, string>) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    const path = join(cwd, "src", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const { status, stderr } = spawnSync(process.execPath, [projectPath("scripts/check-imports.js")], { cwd });
  return { status, problems: String(stderr).split("\n").filter(Boolean) };
}

it("accepts two routes to one file", () => {
  const result = checkImports({
    "engine/a.ts": 'import { b } from "./b.js";\nimport { c } from "../support/c.js";',
    "engine/b.ts": 'import { c } from "../support/c.js";',
    "support/c.ts": "",
  });
  expect(result).toEqual({ status: 0, problems: [] });
});

it.each([
  ["an import", 'import { b } from "../b.js";'],
  ["an import of types alone", 'import type {\n  B,\n} from "../b.js";'],
  ["a re-export", 'export { b } from "../b.js";'],
  ["a dynamic import", 'await import("../b.js");'],
])("refuses a circle closed by %s, and names only the files in it", (_, closing) => {
  const result = checkImports({
    "engine/a.ts": 'import { b } from "./b.js";',
    "engine/b.ts": 'import { c } from "./c.js";',
    "engine/c.ts": 'import { d } from "./inner/d.js";',
    "engine/inner/d.ts": closing,
  });
  const circle = "src/engine/b.ts → src/engine/c.ts → src/engine/inner/d.ts → src/engine/b.ts";
  expect(result).toEqual({ status: 1, problems: [`These files import in a circle: ${circle}`] });
});

it("refuses an import from a folder above", () => {
  const result = checkImports({ "engine/a.ts": 'import { b } from "../format/b.js";', "format/b.ts": "" });
  expect(result).toEqual({
    status: 1,
    problems: ["src/engine/a.ts imports ../format/b.js: engine must not import from format"],
  });
});
