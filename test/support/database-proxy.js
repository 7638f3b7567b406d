// Loopback proxies in front of the real PostgreSQL.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { TLSSocket } from "node:tls";
import { onTestFinished } from "vitest";

const NOTIFICATION = "A".charCodeAt(0);
const TLS_REQUEST = 80877103;

async function proxyTo(url, join) {
  const { hostname, port } = new URL(url);
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(Number(port || 5432), hostname);
    for (const socket of [near, far]) sockets.push(socket.setNoDelay().on("error", () => {}));
    join(near, far);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}`, search: "" }).href;
}

/**
 * A network that misbehaves on request. `atCommit({ near, far, send })` takes over the connection that next sends
 * COMMIT, `isDown` refuses new connections, and `losesNotifications` does what a pooler in transaction mode does.
 */
export async function unreliable(url) {
  const network = { atCommit: undefined, isDown: false, losesNotifications: false };
  network.url = await proxyTo(url, (near, far) => {
    if (network.isDown) return [near.destroy(), far.destroy()];
    let isTakenOver = false;
    let unsent = Buffer.alloc(0);
    near.on("data", (chunk) => {
      if (isTakenOver) return;
      const { atCommit } = network;
      if (!atCommit || !chunk.includes("COMMIT\0")) return far.write(chunk);
      isTakenOver = true;
      network.atCommit = undefined;
      atCommit({ near, far, send: () => far.end(chunk) });
    });
    far.on("data", (chunk) => {
      unsent = Buffer.concat([unsent, chunk]);
      while (!isTakenOver && unsent.length >= 5 && unsent.length > unsent.readInt32BE(1)) {
        const message = unsent.subarray(0, 1 + unsent.readInt32BE(1));
        unsent = unsent.subarray(message.length);
        if (!(network.losesNotifications && message[0] === NOTIFICATION)) near.write(message);
      }
    });
    near.on("close", () => isTakenOver || far.destroy());
    far.on("close", () => isTakenOver || near.destroy());
  });
  return network;
}

/** Offers TLS if given a `certificate`. `used` collects how connections were made. */
export async function withTls(url, { certificate, refusesPlain }) {
  const used = new Set();
  const join = (near, far) =>
    near.once("data", (first) => {
      if (first.readInt32BE(4) !== TLS_REQUEST) {
        if (refusesPlain) return near.destroy();
        used.add("plain");
        far.write(first);
        return near.pipe(far).pipe(near);
      }
      if (!certificate) return near.end("N");
      near.write("S");
      const secure = new TLSSocket(near, { isServer: true, ...certificate }).on("error", () => {});
      secure.once("data", () => used.add("tls"));
      secure.pipe(far).pipe(secure);
    });
  return { url: await proxyTo(url, join), used };
}
