// `diff` on other tools' files of 1,000 flags, as a whole process: with no users, and over 100,000 beside that tool's SDK alone.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { times } from "../support/configs.js";
import { DUMPS, dumpsOf } from "../support/dumps.js";
import { projectPath, removeScratchFolders, scratchFolder } from "../support/folders.js";
import { CLI } from "../support/processes.js";
import { median, printTable, whole } from "./measure.js";

function file(text) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, text);
  return path;
}

/** Each command three times, in turns. */
function timed(...commands) {
  const runs = times(3, () =>
    commands.map((args) => {
      const started = performance.now();
      const output = execFileSync(process.execPath, args, {
        encoding: "utf8",
        maxBuffer: 1e9,
        stdio: ["ignore", "pipe", "ignore"],
      });
      return { output, ms: performance.now() - started };
    }),
  );
  return commands.map((_, n) => ({ output: runs[0][n].output, ms: median(runs.map((run) => run[n].ms)) }));
}

const pathsOf = (...args) => dumpsOf(...args).map((dump) => file(JSON.stringify(dump)));
const users = file(
  `key,email,seats\n${times(100_000, (n) => `user-${n},u${n}@${n % 50 ? "mail" : "acme"}.example,${n % 60}`).join("\n")}`,
);
const tools = Object.keys(DUMPS);

printTable(
  "1,000 flags and no users, in ms",
  ["Tool", "10 edited", "All edited", "10 edited, in 25 MB"],
  tools.map((tool) => [
    tool,
    ...timed(...[[10], [1000], [10, 1100]].map((args) => [CLI, "diff", ...pathsOf(tool, 1000, ...args)])).map(
      ({ ms }) => whole(ms),
    ),
  ]),
);

const rows = tools.flatMap((tool) =>
  [1, 10].map((edited) => {
    const paths = pathsOf(tool, 1000, edited);
    const [ours, alone] = timed(
      [CLI, "diff", ...paths, "--users", users],
      [projectPath("test/bench/engine-alone.js"), tool, ...paths, users, edited],
    );
    assert.ok(ours.output.includes(`${whole(Number(alone.output))} of 100,000 users change`), "The two counts differ.");
    return [tool, edited, whole(ours.ms), whole(alone.ms), (ours.ms / alone.ms).toFixed(2)];
  }),
);
printTable("100,000 users", ["Tool", "Edited flags", "diff, ms", "The SDK alone, ms", "Ratio"], rows);
removeScratchFolders();
