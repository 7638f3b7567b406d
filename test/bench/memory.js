import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { times } from "../support/configs.js";
import { Reader } from "../support/reader.js";
import { printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

await withServer(async ({ url, child }) => {
  const resident = () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)])) / 1024;
  const samples = [resident()];
  for (let batch = 0; batch < 100; batch++) {
    const signInAndEdit = async (n) => {
      const reader = await new Reader(url).signIn(`reader${batch}-${n}@example.com`);
      assert.match((await reader.addRule("new-checkout", "user.role", "IsOneOf", "admin")).html, /gained rule 4/);
    };
    await Promise.all(times(10, signInAndEdit));
    samples.push(resident());
  }
  const row = [samples[0], samples[50], samples[100], Math.max(...samples)].map(whole);
  printTable("Resident memory, in MB", ["At the start", "After 500 readers", "After 1,000", "Highest seen"], [row]);
});
