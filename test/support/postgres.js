import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import pg from "pg";
import { afterAll } from "vitest";
import { needing } from "./needs.js";
import { stopProcesses } from "./processes.js";

const serverUrl = process.env.TEST_DATABASE_URL;

export const describeWithPostgres = needing("PostgreSQL, in TEST_DATABASE_URL", serverUrl);

export async function sql(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** Returns a function that makes an empty database, which is dropped after the suite. */
export function useDatabases() {
  const names = [];
  afterAll(async () => {
    // Not WITH (FORCE), which an ordinary role may not use while autovacuum is visiting.
    const ownSessions = "pg_stat_activity WHERE datname = ANY($1) AND usename = current_user";
    await stopProcesses();
    await sql(serverUrl, `SELECT pg_terminate_backend(pid) FROM ${ownSessions}`, [names]);
    for (const name of names) await sql(serverUrl, `DROP DATABASE ${name}`);
  });
  return async (encoding = "UTF8") => {
    const name = `fp_test_${randomBytes(6).toString("hex")}`;
    await sql(serverUrl, `CREATE DATABASE ${name} TEMPLATE template0 ENCODING '${encoding}' LOCALE 'C'`);
    names.push(name);
    return Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  };
}

/**
 * A way to the database that can be cut and restored. Cutting it does what a restart does to a server: PostgreSQL
 * ends its sessions, and new connections are refused. Other suites, which share the real server, are not disturbed.
 */
export async function restartable(url) {
  const { hostname, port, pathname } = new URL(url);
  const sockets = new Set();
  const proxy = createServer((near) => {
    const far = connect(Number(port || 5432), hostname);
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  }).unref();
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const proxyPort = proxy.address().port;
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${proxyPort}` }).href,
    async stop() {
      proxy.close();
      const proxied = [...sockets].map((socket) => socket.localPort);
      await sql(
        serverUrl,
        "SELECT pg_terminate_backend(pid, 2000) FROM pg_stat_activity WHERE datname = $1 AND client_port = ANY($2)",
        [pathname.slice(1), proxied],
      );
      for (const socket of sockets) socket.destroy();
    },
    start: () => once(proxy.listen(proxyPort, "127.0.0.1"), "listening"),
  };
}
