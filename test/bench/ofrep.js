import assert from "node:assert/strict";
import { connect } from "node:net";
import { times } from "../support/configs.js";
import { projectPath } from "../support/folders.js";
import { launch, untilServing } from "../support/processes.js";
import { median, printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const CONNECTIONS = 16;
const REQUESTS_EACH = 600;
const ROUNDS = 9;

const BARE = `import express from "express";
const server = express()
  .post("/ofrep/v1/evaluate/flags/:key", express.json(), (request, response) =>
    response.json({ key: request.params.key, value: Boolean(request.body.context), reason: "STATIC", variant: "true" }))
  .listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`;

/** Raw sockets, so that the load costs far less than answering it. */
function drive(url, key, connection) {
  const { port, host } = new URL(url);
  const socket = connect(Number(port), "127.0.0.1").setNoDelay(true);
  let sent = 0;
  const send = () => {
    const body = JSON.stringify({
      context: { targetingKey: `${connection}-${sent++}`, "user.email": "a@bluefin.example" },
    });
    const headers = `Host: ${host}\r\nAuthorization: Bearer ${key}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    socket.write(`POST /ofrep/v1/evaluate/flags/new-checkout HTTP/1.1\r\n${headers}\r\n\r\n${body}`);
  };
  let reply = "";
  send();
  return new Promise((resolve, reject) => {
    socket.on("error", reject).on("data", (chunk) => {
      reply += chunk;
      if (!reply.endsWith("}")) return;
      assert.ok(reply.startsWith("HTTP/1.1 200"), reply);
      reply = "";
      if (sent < REQUESTS_EACH) send();
      else socket.end(resolve);
    });
  });
}

async function requestsPerSecond(url, key) {
  const started = performance.now();
  await Promise.all(times(CONNECTIONS, (connection) => drive(url, key, connection)));
  return (CONNECTIONS * REQUESTS_EACH * 1000) / (performance.now() - started);
}

await withServer(async (server, reader) => {
  const key = await reader.createKey("evaluate");
  const bare = await untilServing(
    launch(process.execPath, ["--input-type=module", "-e", BARE], { cwd: projectPath("") }),
  );
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([await requestsPerSecond(server.url, key), await requestsPerSecond(bare.url, key)]);
  const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  printTable(
    "OFREP single evaluation, in requests a second",
    ["flag-playground", "Bare Express", "Ratio"],
    [[whole(ours), whole(theirs), `${whole((100 * ours) / theirs)}%`]],
  );
});
