// Runs the app, and rebuilds and restarts it whenever a source, a template or the demo data changes.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";

let server;
let timer;
let restarts = Promise.resolve();

async function restart() {
  if (server && server.exitCode === null && server.signalCode === null) {
    server.kill();
    await once(server, "exit");
  }
  const { status } = spawnSync(process.execPath, ["scripts/build.js", "--if-stale"], { stdio: "inherit" });
  if (status === 0)
    server = spawn(process.execPath, ["dist/cli/main.js", ...process.argv.slice(2)], { stdio: "inherit" });
}

function restartSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    restarts = restarts.then(restart);
  }, 100);
}

// Each folder is watched by itself: Node 20's recursive watch on Linux loses a file once an editor replaces it.
for (const root of ["src", "views", "public/styles"]) {
  const entries = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isDirectory());
  for (const folder of [root, ...entries.map((entry) => join(entry.parentPath ?? entry.path, entry.name))])
    watch(folder, restartSoon);
}
watch("data", (_event, name) => name?.startsWith("demo-") && restartSoon());
process.on("SIGTERM", () => {
  server?.kill();
  process.exit();
});
restartSoon();
