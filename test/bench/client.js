import { connect } from "../../dist/client/index.js";
import { apiAt } from "../support/api.js";
import { median, millisecondsFor, printTable } from "./measure.js";
import { withServer } from "./server.js";

await withServer(async ({ url }, reader) => {
  const api = apiAt(url, await reader.createKey("write"));
  const client = await connect({ url, key: await reader.createKey("read") });
  const config = await reader.config();
  let heard;
  client.on("change", () => heard());
  const samples = [];
  for (let change = 0; change < 100; change++) {
    config.features["log-level"].targeting.production.resolution.selection = 2 + (change % 2);
    const changed = new Promise((resolve) => {
      heard = resolve;
    });
    samples.push(await millisecondsFor(() => Promise.all([api.putConfig(config), changed])));
  }
  client.close();
  printTable(
    "From sending a change to the client having it, in ms",
    ["Median", "Slowest of 100"],
    [[median(samples), Math.max(...samples)].map((ms) => ms.toFixed(1))],
  );
});
