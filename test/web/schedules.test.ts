import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp({ RATE_LIMIT: "off" });
const PAGE = "/features/launch?env=production";
const DEFAULT = "/features/launch/in/production/default";
const select = (selection) => ({ type: "selection", selection });
const split = (...distribution) => ({ type: "distribution", distribution });
const SCHEDULE = {
  type: "schedule",
  steps: [
    { resolution: select(1) },
    { at: "2020-01-11T03:00:30.250-05:00", resolution: { ...split(75, 25), by: "team" } },
    // The second 02:30 of that night in Berlin.
    { at: "2097-10-27T01:30Z", resolution: select(2) },
  ],
};
let reader;
beforeEach(async () => {
  reader = await app.signIn();
  reader.cookies.set("fp_zone", "Europe%2FBerlin");
});

async function start(resolution, rules = [], feature = { type: "boolean", variants: [false, true] }) {
  const launch = { ...feature, targeting: { production: { rulesEnabled: true, rules, resolution } } };
  await reader.setConfig({ environments: { production: { name: "Production" } }, features: { launch } });
  return reader.get(DEFAULT);
}
const saved = async () => (await reader.config()).features.launch.targeting.production;
const times = async () => (await saved()).resolution.steps.slice(1).map(({ at }) => at);

it("makes a working schedule from the example, and refuses an empty one", async () => {
  const empty = await (await start(select(1))).press("Save default", { serve: "schedule" });
  expect(empty.text("#serve-error")).toContain("no steps yet");
  await (await empty.press("Use an example")).press("Save default");
  const { steps } = (await saved()).resolution;
  const ramp = [select(1), split(75, 25), split(50, 50), split(25, 75), select(2)];
  expect(steps.map(({ resolution }) => resolution)).toEqual(ramp);
  expect(Date.parse(steps[1].at)).toBeGreaterThan(Date.now());
});

it("ramps at one time of day across a clock change", async () => {
  const fields = { serve: "schedule", "ramp-start": "2027-03-27T09:00", "ramp-days": "50" };
  const refused = await (await start(select(1))).press("Fill in the steps", fields);
  expect(refused.text("#ramp-days-error")).toContain("from 1 to 49");
  await (await refused.press("Fill in the steps", { "ramp-days": "2" })).press("Save default");
  expect(await times()).toEqual(["2027-03-27T09:00:00+01:00", "2027-03-28T09:00:00+02:00"]);
});

it.each([
  ["Europe/Berlin", "2027-03-28T02:30", "skip", "2027-03-28T01:30:00+01:00", "2027-03-28T03:30:00+02:00"],
  ["America/New_York", "2027-11-07T01:30", "repeat", "2027-11-07T01:30:00-04:00", "2027-11-07T01:30:00-05:00"],
  ["Australia/Lord_Howe", "2027-10-03T02:15", "skip", "2027-10-03T01:45:00+10:30", "2027-10-03T02:45:00+11:00"],
  ["Australia/Lord_Howe", "2027-04-04T01:45", "repeat", "2027-04-04T01:45:00+11:00", "2027-04-04T01:45:00+10:30"],
])("asks which instant is meant in %s by %s", async (zone, local, word, ...choices) => {
  const asked = await (await start(SCHEDULE)).press("Save default", { zone, "step-1-at": local });
  expect([asked.status, asked.text("#step-1-which legend")]).toEqual([422, expect.stringContaining(word)]);
  expect(asked.all("#step-1-which input").map((input) => input.getAttribute("value"))).toEqual(choices);
  await asked.press("Save default", { "step-1-which": choices[1] });
  expect(await times()).toEqual([choices[1], SCHEDULE.steps[2].at]);
});

it("keeps untouched steps letter for letter, through a change of zone and in a copy", async () => {
  const rule = { input: "plan", operator: "IsOneOf", values: ["pro"], resolution: SCHEDULE };
  const editor = await start(SCHEDULE, [rule]);
  const before = await reader.config();
  const inNepal = await editor.press("Show in this zone", { zone: "Asia/Kathmandu" });
  expect([editor, inNepal].map((page) => page.fields()["step-1-at"])).toEqual([
    "2020-01-11T09:00:30",
    "2020-01-11T13:45:30",
  ]);
  await inNepal.press("Save default");
  expect(await reader.config()).toEqual(before);
  await (await (await reader.get(PAGE)).follow("Duplicate rule 1")).press("Save rule");
  expect((await saved()).rules.map(({ resolution }) => resolution)).toEqual([SCHEDULE, SCHEDULE]);
});

it("adds, removes and evens out steps", async () => {
  let editor = await start(SCHEDULE);
  for (const label of ["Add a step", "Remove step 3", "Remove step 1"]) editor = await editor.press(label);
  await (await editor.press("Preview", { intent: "step-0-split-evenly" })).press("Save default");
  expect((await saved()).resolution.steps).toEqual([
    { resolution: { ...split(50, 50), by: "team" } },
    { at: "2097-10-28T02:30:00+01:00", resolution: select(2) },
  ]);
});

it.each([
  ["step-2-at", { "step-2-at": "2019-01-01T09:00" }, "later than step 2"],
  ["step-2-at", { "step-2-at": "2027-02-30T09:00" }, "Give a date"],
  ["step-1-at", { "step-1-at": "" }, "Give a date"],
  ["step-1-weights", { "step-1-weight-0": "10" }, "100"],
  ["zone", { zone: "Mars/Olympus", "step-2-at": "2030-01-01T09:00" }, "not a time zone"],
])("shows a problem beside %s", async (field, changes, message) => {
  const refused = await (await start(SCHEDULE)).press("Save default", changes);
  expect(refused.text(`#${field}-error`)).toContain(message);
  expect((await saved()).resolution).toEqual(SCHEDULE);
});

it("keeps a stale tab's edit, or the newer schedule if it made none", async () => {
  const stale = await start(SCHEDULE);
  await reader.press(DEFAULT, "Save default", { "step-2-at": "2090-01-01T09:00" });
  const untouched = await stale.press("Save default");
  const edited = await stale.press("Save default", { "step-2-at": "2091-01-01T09:00" });
  expect([untouched, edited].map((page) => [page.status, page.fields()["step-2-at"]])).toEqual([
    [409, "2090-01-01T09:00"],
    [409, "2091-01-01T09:00"],
  ]);
});

it("saves the longest schedule of a flag with many variants", async () => {
  const variants = Array.from({ length: 30 }, (_, position) => position);
  const editor = await start(select(1), [], { type: "number", variants });
  const full = await editor.press("Fill in the steps", { serve: "schedule", "ramp-days": "49" });
  await full.press("Save default");
  expect(await times()).toHaveLength(49);
});

it("shows the steps in the reader's zone, until a roll-back stops them and after Undo", async () => {
  await start(SCHEDULE);
  const page = await reader.get(PAGE);
  expect(page.text("#rule-default")).toContain("times in Europe/Berlin");
  expect(page.text(".timetable [aria-current]")).toBe("11 Jan 2020, 09:00:30 75% false, 25% true by team in force");
  expect(page.text(".more")).toContain("stops the schedule");
  const stopped = await page.press("to everyone");
  expect(stopped.text(".flash")).toContain("Stopped the schedule");
  expect((await saved()).resolution).toEqual(select(1));
  await stopped.press("Undo");
  expect((await saved()).resolution).toEqual(SCHEDULE);
});
