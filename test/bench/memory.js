import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { select, times } from "../support/configs.js";
import { Reader } from "../support/reader.js";
import { printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const residentMb = ({ pid }) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)])) / 1024;

await withServer(async ({ url, child }) => {
  const samples = [residentMb(child)];
  for (let batch = 0; batch < 100; batch++) {
    const signInAndEdit = async (n) => {
      const reader = await new Reader(url).signIn(`reader${batch}-${n}@example.com`);
      assert.match((await reader.addRule("new-checkout", "user.role", "IsOneOf", "admin")).html, /gained rule 4/);
    };
    await Promise.all(times(10, signInAndEdit));
    samples.push(residentMb(child));
  }
  const row = [samples[0], samples[50], samples[100], Math.max(...samples)].map(whole);
  printTable("Resident memory, in MB", ["At the start", "After 500 readers", "After 1,000", "Highest seen"], [row]);
});

await withServer(async ({ url, child }) => {
  const environments = Object.fromEntries(times(20, (n) => [`e${n}`, {}]));
  const serveFirst = { resolution: select(1), rulesEnabled: true };
  const targeting = Object.fromEntries(Object.keys(environments).map((key) => [key, serveFirst]));
  const variants = [times(100_000, () => ({}))];
  const samples = [residentMb(child)];
  for (let count = 0; count < 40; count++) {
    const reader = await new Reader(url).signIn(`large${count}@example.com`);
    await reader.setConfig({ environments, features: { large: { type: "any", variants, targeting } } });
    assert.equal((await reader.get("/features")).status, 200);
    samples.push(residentMb(child));
  }
  printTable(
    "Resident memory with a 0.3 MB variant in 20 environments, in MB",
    ["At the start", "After 6 readers", "After 40", "Highest seen"],
    [[samples[0], samples[6], samples[40], Math.max(...samples)].map(whole)],
  );
});
