// flagd rules that change gradually with time.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { readFlagFile } from "../../src/flag-files/read.ts";
import { times } from "../support/configs.js";
import { flagdCoreFor, flagdFlag, onIf, v } from "../support/flagd.js";
import { scratchFolder } from "../support/folders.js";
import { reportOnFiles } from "../support/groups.js";
import { cli } from "../support/processes.js";

const [START, DAY] = [4_000_000_000, 86_400];
const now = v("$flagd.timestamp");
const ramp = (start, days) => ({
  fractional: [
    ["on", { "-": [now, start] }],
    ["off", { "-": [start + days * DAY, now] }],
  ],
});
const fileOf = (f) => JSON.stringify({ flags: { f } });
const report = async (...flags) =>
  reportOnFiles(...(await Promise.all(flags.map((flag) => readFlagFile(fileOf(flag))))));

it.each([
  ["a shorter ramp", flagdFlag(ramp(START, 30)), flagdFlag(ramp(START, 1))],
  ["a ramp that starts an hour sooner", flagdFlag(ramp(START, 30)), flagdFlag(ramp(START - 3600, 30))],
  ["a bound that is a sum", ...[2, 1].map((days) => onIf({ ">": [now, { "+": [START, { "*": [days, DAY] }] }] }))],
  ["time that has passed", ...[7200, 3600].map((wait) => onIf({ ">": [{ "-": [now, START] }, wait] }))],
])("finds who changes inside %s", async (_, before, after) => {
  const [{ verdict, complete, groups }] = (await report(before, after)).flags;
  expect([verdict, complete]).toEqual(["changes", false]);
  for (const { at, example, from, to } of groups) {
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.parse(at));
    const given = [before, after].map((f) => flagdCoreFor({ flags: { f } })("f", example));
    clock.mockRestore();
    expect([given, from, to]).toEqual([[false, true], false, true]);
  }
});

it("gives the share that has changed by each instant", async () => {
  const [{ groups }] = (await report(flagdFlag(ramp(START, 4)), flagdFlag(ramp(START, 1)))).flags;
  expect(groups.map(({ at, share }) => [(Date.parse(at) / 1000 - START) / DAY, Math.round(share * 10) / 10])).toEqual([
    [0.5, 37.5],
    [1, 50],
  ]);
});

it("still proves an edit beside a ramp harmless", async () => {
  const beside = (plans) => flagdFlag({ if: [{ in: [v("plan"), plans] }, "off", ramp(START, 30)] });
  expect((await report(beside(["a", "b"]), beside(["b", "a"]))).verdict).toBe("same");
});

it("fails the gate for users who may change between the instants looked at", () => {
  const [before, after] = [0, 1].map((late) => {
    const path = join(scratchFolder(), "flags");
    writeFileSync(path, fileOf(flagdFlag(ramp(START + late, 30))));
    return path;
  });
  const input = `key\n${times(3, (n) => `user-${n}`).join("\n")}`;
  const run = (...options) => cli(["diff", before, after, "--users", "-", "--fail-on-change", ...options], { input });
  expect(run()).toMatchObject({
    status: 3,
    stdout: expect.stringContaining("None of the 3 users changes, as far as can be told"),
  });
  expect(run("--json")).toMatchObject({ status: 3, stdout: "", stderr: expect.stringContaining("gradually") });
  expect(run("--at", "2090-01-01").status).toBe(0);
});
