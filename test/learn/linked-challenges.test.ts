import { beforeEach, describe, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { rule, select, split, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const [OFF, ON] = [select(1), select(2)];
const notGuest = when("user.role", "NotIsOneOf", "guest");
const start = (id) => reader.press(`/learn/challenges/${id}`, "Start the challenge");
const check = (id) => reader.press(`/learn/challenges/${id}`, "Check my answer");
const verdict = async (id) => (await check(id)).text(".notice[role=status]");

async function change(edit) {
  const config = await reader.config();
  edit(config);
  await reader.setConfig(config);
}
const target = (key, parts) => change(({ features }) => Object.assign(features[key].targeting.production, parts));

describe("the challenge on segments", () => {
  const rules = [when("user.groups.betaTester", "IsOneOf", true), when("user.company.subdomain", "IsOneOf", "juniper")];
  const insiders = (parts) => change(({ segments }) => Object.assign(segments["learn.insiders"], parts));

  it("needs all three flags to be right, and restarts with its segment", async () => {
    await start("early-access");
    expect(await verdict("early-access")).toContain("Not yet");
    await target("learn.early-access", { rules: rules.map((each) => rule(each, ON, notGuest)) });
    expect(await verdict("early-access")).toContain("Not yet. In learn.early-search:");
    await insiders({ rules });
    expect(await verdict("early-access")).toContain("Not yet");
    await insiders({ rules: rules.map((each) => ({ ...each, and: [notGuest] })) });
    expect(await verdict("early-access")).toContain("Solved");
    await reader.press("/features/learn.early-export/delete", "Delete flag");
    expect(await verdict("early-access")).toContain("learn.early-export is gone");
    await reader.press("/learn/challenges/early-access/start", "Start");
    expect((await reader.config()).segments["learn.insiders"].rules).toHaveLength(1);
    expect(await verdict("early-access")).toContain("Not yet. In learn.early-access:");
  });
});

describe("the challenge on prerequisites", () => {
  it("fails a copy of the parent's seed and split, and passes a condition on it", async () => {
    await start("saved-cards");
    expect(await verdict("saved-cards")).toContain("Not yet");
    await change(({ features }) => Object.assign(features["learn.saved-cards"], { seed: "learn.new-basket" }));
    await target("learn.saved-cards", { rules: [rule(when("user.role", "IsOneOf", "guest"), OFF)] });
    expect(await verdict("saved-cards")).toContain("Not yet. If learn.new-basket were rolled back:");
    const hasBasket = when("learn.new-basket", "FlagServes", true);
    await target("learn.saved-cards", { resolution: OFF, rules: [rule(hasBasket)] });
    expect(await verdict("saved-cards")).toContain("Not yet");
    await target("learn.saved-cards", { rules: [rule(hasBasket, ON, notGuest)] });
    expect(await verdict("saved-cards")).toContain("Solved");
  });
});

describe("the challenge on schedules", () => {
  const quarter = split([75, 25]);
  async function plan(...steps) {
    const later = steps.map(([at, resolution]) => ({ at, resolution }));
    await target("learn.launch-day", { resolution: { type: "schedule", steps: [{ resolution: OFF }, ...later] } });
    return verdict("launch-day");
  }

  it("takes any time on its days, in any zone, and nothing else", async () => {
    await start("launch-day");
    expect(await verdict("launch-day")).toContain("Not yet. Between 1 and 15 March 2099: 0.0%");
    const [first, second] = [
      ["2099-03-01T00:00:00+14:00", quarter],
      ["2099-03-15T23:59:00-12:00", ON],
    ];
    expect(await plan(["2099-02-27T09:00:00Z", quarter], second)).toContain("Not yet. Before 1 March");
    expect(await plan(first, ["2099-03-13T09:00:00Z", ON])).toContain("Not yet. Between");
    expect(await plan(first, second, ["2100-01-01T00:00:00Z", OFF])).toContain("Not yet. After 15 March");
    expect(
      (await check("launch-day"))
        .all("a")
        .find((link) => link.textContent.startsWith("Why?"))
        .getAttribute("href"),
    ).toContain("at=2100-01-01");
    expect(await plan(first, second)).toContain("Solved");
  });
});

describe("the ordinary editors", () => {
  const condition = (row, input, operator, values) => ({
    [`input-${row}`]: input,
    [`operator-${row}`]: operator,
    [`values-${row}`]: values,
  });
  const noGuests = condition(1, "user.role", "NotIsOneOf", "guest");
  const editDefault = (id, fields) =>
    reader.press(`/features/learn.${id}/in/production/default`, "Save default", fields);

  it("solve the challenge on segments", async () => {
    await start("early-access");
    const segment = await (await reader.get("/learn/challenges/early-access")).follow("the segment learn.insiders");
    const edited = await (await segment.follow("Edit rule 1")).press("Save rule", noGuests);
    await (await edited.follow("Add a rule")).press("Save rule", {
      ...condition(0, "user.company.subdomain", "IsOneOf", "juniper"),
      ...noGuests,
    });
    expect(await verdict("early-access")).toContain("Solved");
  });

  it("solve the challenge on prerequisites", async () => {
    await start("saved-cards");
    await reader.addRule("learn.saved-cards", "learn.new-basket", "FlagServes", "true", noGuests);
    await editDefault("saved-cards", { "weight-0": "100", "weight-1": "0" });
    expect(await verdict("saved-cards")).toContain("Solved");
  });

  it("solve the challenge on schedules", async () => {
    await start("launch-day");
    let editor = await reader.get("/features/learn.launch-day/in/production/default");
    editor = await editor.press("Fill in the steps", { serve: "schedule", "ramp-days": "2" });
    await editor.press("Save default", {
      "step-1-at": "2099-03-01T09:00",
      "step-1-weight-0": "75",
      "step-1-weight-1": "25",
      "step-2-at": "2099-03-15T09:00",
    });
    expect(await verdict("launch-day")).toContain("Solved");
  });
});

describe("a lesson's flag that another needs", () => {
  const NEEDED = "it is needed by rule 1 of new-checkout in Production";

  it("is not removed by the walk-through, whose page still opens", async () => {
    await reader.press("/learn/walkthrough", "Start");
    await target("new-checkout", { rules: [rule(when("learn.saved-searches", "FlagServes", true))] });
    expect((await reader.get("/learn/walkthrough")).text("h1")).toBe("Create the flag");
    expect((await reader.press("/learn/walkthrough", "Restart")).text("#errors")).toContain(NEEDED);
    expect((await reader.press("/learn/walkthrough", "Next")).text("h1")).toBe("On in development");
  });

  it("does not lose the variant by a restart", async () => {
    await start("incident");
    await change(({ features }) => features["learn.incident"].variants.push("trace"));
    await target("new-checkout", { rules: [rule(when("learn.incident", "FlagServes", "trace"))] });
    expect((await reader.get("/learn/challenges/incident/start")).text("#errors")).toContain(NEEDED);
  });
});
