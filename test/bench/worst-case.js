// The heaviest configs and users that the limits allow, while another process keeps asking /healthz.
// Arguments choose cases by a part of their titles: node test/bench/worst-case.js suffixes "500 flags"
import { apiAt } from "../support/api.js";
import { feature, rawConfig, rule, select, split, times, when } from "../support/configs.js";
import { launch } from "../support/processes.js";
import { printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const PROBE = `for (const end = Date.now() + 1_800_000; Date.now() < end; ) {
  const started = performance.now();
  await (await fetch(process.argv[1])).text();
  console.log(String(performance.now() - started));
  await new Promise((resolve) => setTimeout(resolve, 5));
}`;

const EMAIL = "user.email";
const keyed = (count, prefix, make) => Object.fromEntries(times(count, (n) => [`${prefix}${n}`, make(n)]));
const oneFlag = (options) => rawConfig({ f0: feature(options) });
const conditions = (count, make) => rule(make(0), select(2), ...times(count - 1, (n) => make(n + 1)));

const CONFIGS = {
  "1,000 patterns": () =>
    oneFlag({
      rules: times(100, (r) => rule(when(EMAIL, "MatchesPattern", ...times(10, (n) => `(a|e).*\\d${r}[x-z]${n}`)))),
    }),
  "Patterns at the size limit": () =>
    oneFlag({ rules: times(7, (r) => rule(when(EMAIL, "MatchesPattern", `(?:.?){450}[a-z]{${500 + r}}`))) }),
  "Patterns slow to compile": () =>
    oneFlag({ rules: times(16, (r) => rule(when(EMAIL, "MatchesPattern", `(?i)[B-\\x{1e9${r + 10}}]!`))) }),
  "2,000 conditions on a flag": () =>
    oneFlag({
      rules: times(100, (r) =>
        conditions(20, (c) => when(EMAIL, c < 19 ? "NotContains" : "Contains", ...times(70, (n) => `q${r}-${c}-${n}`))),
      ),
    }),
  "150,000 suffixes": () =>
    oneFlag({ rules: times(15, (r) => rule(when(EMAIL, "EndsWith", ...times(10_000, (n) => `é${r}-${n}`)))) }),
  "200,000 values in a rule": () =>
    oneFlag({ rules: [conditions(20, (c) => when(EMAIL, "IsOneOf", ...times(10_000, (n) => `${c}-${n}`)))] }),
  "900,000 small values": () =>
    oneFlag({ rules: times(90, () => rule(when(EMAIL, "IsOneOf", ...times(10_000, (n) => n % 10)))) }),
  "500 flags in 20 environments": () => {
    const targeting = { rulesEnabled: true, resolution: split([50, 50]), rules: [] };
    const all = (value) => ({ production: value, ...keyed(19, "e", () => value) });
    return { environments: all({}), features: keyed(500, "f", () => feature({ targeting: all(targeting) })) };
  },
  "100 large variants": () =>
    oneFlag({
      type: "any",
      variants: times(100, (v) => [...times(9000, () => 1), v]),
      resolution: split(times(100, () => 1)),
      rules: times(100, (r) => rule(when("user.id", "LessThan", 1100 + r * 90), split(times(100, () => 1)))),
    }),
};

const WIDE_USERS = [
  `key,${EMAIL},user.id,${times(97, (c) => `c${c}`)}`,
  ...times(10_000, (n) => `${n},person${n}@mail.example,${1000 + n},${times(97, (c) => `w${n}-${c}`)}`),
].join("\n");

const parts = process.argv.slice(2);
const isChosen = (title) => parts.length === 0 || parts.some((part) => title.includes(part));

await withServer(async ({ url }, reader) => {
  const probe = launch(process.execPath, ["--input-type=module", "-e", PROBE, `${url}/healthz`]);
  await probe.waitFor(/(\n.*){20}/);
  const api = apiAt(url, await reader.createKey("write"));
  const rows = [];

  async function watch(title, steps) {
    if (!isChosen(title)) return;
    const outcomes = [];
    for (const [name, act] of Object.entries(steps)) {
      probe.output = "";
      const started = performance.now();
      const { status } = await act();
      const took = performance.now() - started;
      await probe.waitFor(/\n.*\n/);
      outcomes.push({ name, status, took, wait: Math.max(...probe.output.trim().split("\n").map(Number)) });
    }
    if (process.env.VERBOSE)
      console.log(
        title,
        outcomes.map(({ name, status, took, wait }) => `${name} ${status} ${whole(took)}/${whole(wait)}`).join("; "),
      );
    const [longest, slowest] = ["wait", "took"].map((figure) => outcomes.toSorted((a, b) => b[figure] - a[figure])[0]);
    const refused = outcomes.filter(({ status }) => status >= 400).map(({ name }) => name);
    rows.push([
      title,
      `${whole(longest.wait)} (${longest.name})`,
      `${whole(slowest.took)} (${slowest.name})`,
      refused.join(", ") || "nothing",
    ]);
  }

  const get = (path) => () => reader.request("get", path);
  // Opening a form and sending it are timed apart.
  let form;
  const open = (path) => async () => {
    form = await reader.get(path);
    return form;
  };
  const USERS_CASE = "10,000 users of 100 columns";
  // The other cases run on these users.
  if (!isChosen(USERS_CASE)) await reader.importUsers(WIDE_USERS);
  await watch(USERS_CASE, {
    import: () => reader.importUsers(WIDE_USERS),
    "paste of 900,000 rows": () => reader.press("/users", "Preview import", { text: '{"a":"<"}\n'.repeat(900_000) }),
    search: get("/users?q=zzz"),
    download: get("/account/data.json"),
  });
  for (const [title, make] of Object.entries(CONFIGS)) {
    const text = JSON.stringify(make());
    await watch(title, {
      save: () => api.putConfig(`// JSON5\n${text}`).expect(200),
      dashboard: get("/features"),
      targeting: get("/features/f0"),
      editor: open(`/features/f0/in/production/${text.includes("operator") ? "rules/1" : "default"}`),
      "editor preview": () => form.press("Preview", { serve: 1 }),
      default: open("/features/f0/in/production/default"),
      preview: () => form.press("Preview", { serve: 2 }),
      grid: get("/grid"),
      explain: get("/explain/f0/production/5"),
      user: get("/users/5"),
      config: () => reader.press("/config", "Preview"),
      "import preview": () =>
        reader.press("/config/import", "Preview", { text: text.replace('"f0"', '"other"'), mode: "replace" }),
      "restore preview": get("/history/1/restore"),
      check: open("/checks/new"),
      "check preview": () => form.press("Preview", { [form.all("#serves input")[0].getAttribute("name")]: "on" }),
      rule: () =>
        reader.press(`/features/f0/in/production/rules/${text.includes("operator") ? 1 : "new"}`, "Save rule", {
          "input-0": EMAIL,
          "operator-0": "IsOneOf",
          "values-0": '"\\d"\n'.repeat(100),
        }),
      history: async () => (await reader.get("/history")).follow("Through the API"),
      variants: get("/features/f0/edit"),
      "read API": () => api.getConfig(),
      "64 KB context": () => api.evaluateAll({ targetingKey: "é".repeat(15_000), [EMAIL]: "a".repeat(30_000) }),
      reset: () => reader.press("/config/reset", "Reset"),
    });
  }
  printTable(
    "The heaviest work within the limits, on 10,000 users, in ms",
    ["Case", "Longest wait for /healthz", "Slowest request", "Refused"],
    rows,
  );
});
