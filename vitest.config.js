import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { projectPath } from "./test/support/folders.js";

/**
 * A test names a file in src/, and gets its build in dist/, which Node loads as it is. That is several times quicker
 * than transforming the source. src/browser/ is built only as a bundle, so it is still transformed.
 */
const sourceAsBuilt = {
  name: "source-as-built",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return;
    const inSource = relative(projectPath("src"), resolve(dirname(importer), specifier));
    const built = resolve(projectPath("dist"), inSource.replace(/\.ts$/, ".js"));
    if (!inSource.startsWith("..") && existsSync(built)) return built.replaceAll("\\", "/");
  },
};

export default defineConfig({
  plugins: [sourceAsBuilt],
  test: {
    include: ["test/**/*.test.ts"],
    tags: [
      {
        name: "full-size",
        description: "Limits at their real size, and sweeps of the whole site. `npm test` leaves these out.",
        timeout: 240_000,
      },
    ],
    globalSetup: ["test/support/global-setup.js"],
    setupFiles: ["test/support/setup.js"],
    reporters: ["minimal", "./test/support/skip-reporter.js"],
    server: { deps: { external: [/\/dist\//] } },
    // A worker's files share its modules and its browser. setup.js undoes what one file could leave for the next.
    isolate: false,
    // Parsed pages are short-lived garbage, and with more room for it the collector runs far less.
    execArgv: ["--min-semi-space-size=32", "--max-semi-space-size=64"],
    env: { STRICT_TEMPLATES: "1" },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // One more than a small machine has cores, since tests often wait for a disk, a database or a browser.
    maxWorkers: 3,
    expect: { poll: { timeout: 10_000, interval: 25 } },
  },
});
