import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { projectPath } from "./folders.js";

export const CLI = projectPath("dist/cli/main.js");

function inherited() {
  const { PATH, HOME, STRICT_TEMPLATES } = process.env;
  return { PATH, HOME, STRICT_TEMPLATES };
}

export function cli(args, { env, input, nodeArgs = [] } = {}) {
  const options = { env: { ...inherited(), ...env }, input, encoding: "utf8", timeout: 50_000, maxBuffer: 1e9 };
  return spawnSync(process.execPath, [...nodeArgs, CLI, ...args], options);
}

const running = new Set();

/** A child process whose output can be waited for. */
export function launch(command, args, { env, cwd } = {}) {
  const child = spawn(command, args, { cwd, env: { ...inherited(), ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const launched = {
    child,
    output: "",
    exited: once(child, "close").then(([status]) => {
      running.delete(launched);
      return status;
    }),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return launched.exited;
    },
    async waitFor(pattern) {
      while (!pattern.test(launched.output)) {
        if (!running.has(launched)) throw new Error(`Exited without printing ${pattern}:\n${launched.output}`);
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      return pattern.exec(launched.output)[0];
    },
  };
  const collect = (chunk) => {
    launched.output += chunk;
  };
  child.stdout.on("data", collect);
  child.stderr.on("data", collect);
  running.add(launched);
  return launched;
}

export const stopProcesses = () => Promise.all([...running].map((each) => each.stop("SIGKILL")));

export async function untilServing(server) {
  return Object.assign(server, { url: await server.waitFor(/http:\/\/127\.0\.0\.1:\d+/) });
}

/** The built server, as a process of its own. */
export const serve = (env) => untilServing(launch(process.execPath, [CLI], { env: { PORT: "0", ...env } }));

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
