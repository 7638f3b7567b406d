import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { times } from "../support/configs.js";
import { median, printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const WARM_UP = 30;
const SAMPLES = 41;
const EDITOR = "/features/new-checkout/in/production/default";

/** The time the server logged for its latest requests, which includes compressing the reply. */
async function serverTime(server, send) {
  for (let count = 0; count < WARM_UP + SAMPLES; count++) assert.equal((await send(count)).status, 200);
  await new Promise((resolve) => setTimeout(resolve, 100));
  const lines = server.output.trim().split("\n").slice(-SAMPLES);
  return median(lines.map((line) => JSON.parse(line).ms));
}

async function measure(server, reader) {
  const get = (path) => () => reader.request("get", path).set("Accept-Encoding", "gzip, br");
  const fields = (await reader.get(EDITOR)).fields();
  // A different draft each time, as when a slider is dragged.
  const preview = (count) =>
    reader
      .request("post", EDITOR)
      .set({ "X-Fragment": "preview", "Accept-Encoding": "gzip, br" })
      .type("form")
      .send({ ...fields, intent: "preview", "weight-0": 70 - count / 2, "weight-1": 30 + count / 2 });
  const row = [];
  for (const send of [get("/features"), get("/features/new-checkout"), preview, get("/grid")])
    row.push((await serverTime(server, send)).toFixed(1));
  return row;
}

await withServer(
  async (server, reader) => {
    const assets = (await reader.get("/features"))
      .all("script, link[rel=stylesheet]")
      .map((tag) => tag.getAttribute("src") ?? tag.getAttribute("href"));
    const sizes = await Promise.all(
      assets.map(async (path) => gzipSync(await (await fetch(server.url + path)).text()).length),
    );
    printTable(
      "Style and script, in bytes after gzip",
      ["Style", "Script", "Both"],
      [[...sizes, sizes[0] + sizes[1]].map(whole)],
    );

    const rows = [["Demo: 12 flags, 105 users", ...(await measure(server, reader))]];
    const { environments, features } = await reader.config();
    const demo = Object.entries(features);
    for (const [flags, users] of [
      [10, 1000],
      [100, 1000],
      [10, 10_000],
      [100, 10_000],
    ]) {
      const copies = times(flags, (n) => [n < demo.length ? demo[n][0] : `flag-${n}`, demo[n % demo.length][1]]);
      await reader.setConfig({ environments, features: Object.fromEntries(copies) });
      await reader.press("/users", "Generate", { size: users });
      rows.push([`${flags} flags, ${whole(users)} users`, ...(await measure(server, reader))]);
    }
    printTable("Server time, median, in ms", ["Data", "Dashboard", "Targeting", "Preview", "Grid"], rows);
  },
  { LOG_LEVEL: "debug" },
);
