// node engine-alone.js TOOL OLD NEW USERS EDITED: counts who changes, with csv-parse and that tool's SDK and nothing of ours.
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";

const ENGINES = {
  async LaunchDarkly(text) {
    const { init } = await import("@launchdarkly/node-server-sdk");
    const { flags, segments } = (await import("@launchdarkly/js-server-sdk-common")).deserializePoll(text);
    const updateProcessor = (_, store, ready) => ({
      start: () => store.init({ features: flags, segments }, ready),
      stop() {},
      close() {},
    });
    const client = init("none", { sendEvents: false, updateProcessor });
    await client.waitForInitialization({ timeout: 5 });
    return (flag, user) => client.variation(flag, { kind: "user", ...user }, undefined);
  },
  async Unleash(text) {
    const { Unleash } = await import("unleash-client");
    const features = new Map(JSON.parse(text).features.map((feature) => [feature.name, feature]));
    const repository = Object.assign(new EventEmitter(), { getToggle: (name) => features.get(name) });
    const client = new Unleash({
      appName: "bench",
      url: "http://127.0.0.1/",
      disableAutoStart: true,
      disableMetrics: true,
      repository,
    });
    repository.emit("ready");
    return (flag, user) => client.getVariant(flag, { userId: user.key, properties: user }).feature_enabled;
  },
  async GrowthBook(text) {
    const { GrowthBookClient } = await import("@growthbook/growthbook");
    const client = new GrowthBookClient().initSync({ payload: JSON.parse(text) });
    return (flag, user) => client.evalFeature(flag, { attributes: { ...user, id: user.key } }).value;
  },
};

const [tool, before, after, users, edited] = process.argv.slice(2);
const [was, will] = await Promise.all([before, after].map((path) => ENGINES[tool](readFileSync(path, "utf8"))));
let count = 0;
for (const row of parse(readFileSync(users), { columns: true })) {
  const user = { ...row, seats: Number(row.seats) };
  let changes = false;
  for (let n = 0; n < Number(edited); n++) {
    const [from, to] = [was(`flag-${n}`, user), will(`flag-${n}`, user)];
    changes = (from instanceof Promise ? (await from) !== (await to) : from !== to) || changes;
  }
  if (changes) count++;
}
console.log(count);
