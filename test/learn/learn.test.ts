import { beforeEach, describe, expect, it } from "vitest";
import { CHALLENGES } from "../../src/learn/challenges.ts";
import { useApp } from "../support/app.js";
import { override, rule, select, split, times, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

describe("the walk-through", () => {
  const WALK = "/learn/walkthrough";
  const FLAG = "learn.saved-searches";
  const flag = async () => (await reader.config()).features[FLAG];

  async function walk(steps) {
    let page = await reader.press(WALK, "Start");
    for (let step = 1; step < steps; step++) page = await page.press("Next");
    return page;
  }

  it("makes a real change at every step, on the demo users even when others are loaded", async () => {
    await reader.importUsers("key\n101");
    const counts = [];
    for (let page = await walk(1); page.all(".cell").length > 0; page = await page.press("Next")) {
      counts.push(page.all(".cell.v2").length);
      expect(page.all(".diff ins, .diff del").length).toBeGreaterThan(0);
      expect(page.text(".listing")).toContain(FLAG);
      expect((await reader.get(page.all(".cell")[0].getAttribute("href"))).text(".answer")).toContain("(you)");
    }
    expect(counts).toEqual([0, 105, 1, 5, 11, 0, 38, expect.any(Number), 105, 105]);
    expect(counts[7]).toBeGreaterThan(50);
    expect([await flag(), (await reader.config()).version]).toEqual([undefined, 12]);
  });

  it("shows the flag's rules and its whole JSON", async () => {
    const page = await walk(4);
    expect(page.all("#rules li")).toHaveLength((await flag()).targeting.production.rules.length);
    expect(page.text("#rules")).toMatch(/If .+ By default, serve false/);
    expect(JSON.parse(page.text("#json pre"))).toEqual({ [FLAG]: await flag() });
  });

  it("is offered beside a link to the book", async () => {
    expect((await reader.get("/learn")).text('a[href="https://featureflagsbook.com/"]')).toBe("Feature Flags Book");
  });

  it("resumes, steps back, follows an undo and restarts", async () => {
    await walk(4);
    expect((await (await app.signIn(reader.email)).get("/learn")).text()).toContain("step 4 of 11");
    const back = await reader.press(WALK, "Back");
    expect(back.all(".cell.v2")).toHaveLength(1);
    expect((await back.press("Undo")).text("h1")).toBe("My team");
    expect([(await reader.press(WALK, "Restart")).text("h1"), await flag()]).toEqual(["The life of a flag", undefined]);
  });

  it("copes with its flag being edited or deleted, and its environment going", async () => {
    await walk(3);
    await reader.addRule(FLAG, "user.role", "IsOneOf", "admin");
    expect((await reader.get(WALK)).text(".warning")).toContain("You have edited");
    expect((await reader.press(WALK, "Put it back")).all(".cell.v2")).toHaveLength(1);
    await reader.press(`/features/${FLAG}/delete`, "Delete flag");
    await reader.press("/environments/production/delete", "Delete environment");
    expect((await reader.get(WALK)).text(".warning")).toContain("You have deleted");
    expect((await reader.press(WALK, "Next")).all(".cell.v2")).toHaveLength(5);
  });
});

describe("the challenges", () => {
  const [OFF, ON] = [select(1), select(2)];
  const is = (input, ...values) => when(input, "IsOneOf", ...values);
  const at = (subdomain) => is("user.company.subdomain", subdomain);
  const [top100, top500, guest] = [
    is("user.company.fortune100", true),
    is("user.company.fortune500", true),
    is("user.role", "guest"),
  ];
  const [small, newcomer] = [when("user.company.seats", "LessThan", 50), when("user.signedUp", "After", "2024-12-31")];
  const serve = (resolution, ...rules) => ({ resolution, rules, rulesEnabled: true });

  const SOLUTIONS = {
    "staff-only": {
      right: [
        serve(OFF, rule(when("user.email", "EndsWith", "@acme.example"))),
        serve(ON, rule(when("user.company.id", "NotIsOneOf", 1), OFF)),
      ],
      wrong: serve(OFF, rule(is("user.id", ...times(10, (n) => n + 1)))),
    },
    "all-but-one": {
      right: [serve(ON, rule(at("cobalt"), OFF))],
      wrong: serve(OFF, rule(is("user.company.id", 1, 2, ...times(10, (n) => n + 4)))),
    },
    "nobody-has-it": {
      right: [serve(OFF, rule(is("user.groups.betaTester", true)))],
      wrong: serve(OFF, rule(is("user.group.betaTester", true))),
    },
    "wrong-order": {
      right: [serve(OFF, rule(guest, select(4)), rule(top100, select(3)), rule(top500))],
      wrong: serve(OFF, rule(top100, select(3)), rule(top500), rule(guest, select(4))),
    },
    incident: {
      right: [serve(OFF, rule(at("bluefin"), override("trace"), is("user.role", "admin")))],
      wrong: serve(OFF, rule(at("bluefin"), override("trace"))),
    },
    "old-apps": {
      right: [
        serve(OFF, rule(when("app.version", "VersionAtLeast", "4.10"))),
        serve(ON, rule(when("app.version", "VersionBelow", "v4.10.0"), OFF)),
      ],
      wrong: serve(OFF, rule(when("app.version", "StartsWith", "4.10", "4.11", "5."))),
    },
    newcomers: { right: [serve(OFF, rule(small, ON, newcomer))], wrong: serve(OFF, rule(small), rule(newcomer)) },
    canary: {
      right: [undefined, "user.email", "user.id"].map((by) =>
        serve(split([80, 20], by), rule(at("acme")), rule(top100, OFF)),
      ),
      wrong: serve(split([75, 25]), rule(at("acme")), rule(top100, OFF)),
    },
    "whole-companies": {
      right: ["id", "subdomain", "name"].map((by) => serve(split([90, 10], `user.company.${by}`))),
      wrong: serve(OFF, rule(at("acme"))),
    },
  };

  async function answer(id, production) {
    const config = await reader.config();
    config.features[`learn.${id}`].targeting.production = production;
    await reader.setConfig(config);
    return reader.press(`/features/learn.${id}`, "Check my answer");
  }

  it.each(
    CHALLENGES.filter((each) => !each.trials && !each.problemsWithChecks && !each.problemsBeyondUsers).map(
      ({ id }) => id,
    ),
  )("%s fails as it starts and with a plausible mistake, and passes when right", async (id) => {
    const started = await reader.press(`/learn/challenges/${id}`, "Start the challenge");
    expect((await started.press("Check my answer")).text("[role=status]")).toContain("Not yet");
    expect((await answer(id, SOLUTIONS[id].wrong)).text("[role=status]")).toContain("Not yet");
    expect((await reader.get("/learn")).text()).toContain("0 of 14 solved");
    for (const right of SOLUTIONS[id].right)
      expect((await answer(id, right)).text("[role=status]")).toContain("Solved");
    expect((await reader.get("/learn")).text()).toContain("1 of 14 solved");
  });

  it("links a miss to its explanation, also for a user the reader has not seen", async () => {
    await reader.importUsers("key\n1");
    const started = await reader.press("/learn/challenges/staff-only", "Start the challenge");
    expect(started.all(".cell")).toHaveLength(105);
    const missed = await started.press("Check my answer");
    expect(missed.all(".cell.changed")).toHaveLength(10);
    expect((await missed.follow("Why?")).text(".context")).toContain("@acme.example");
    const graded = await answer("staff-only", SOLUTIONS["staff-only"].wrong);
    expect(graded.text("[role=status]")).toContain(
      "The demo users are all right, but the wrong variant goes to 100 users you have not seen",
    );
    expect((await graded.follow("Why?")).text(".actual")).toMatch(/No: it is 500\d+/);
  });

  it("is fair to a reader whose own address is at a demo company", async () => {
    reader = await app.signIn("me@acme.example");
    await reader.press("/learn/challenges/staff-only", "Start the challenge");
    for (const right of SOLUTIONS["staff-only"].right)
      expect((await answer("staff-only", right)).text("[role=status]")).toContain("Solved");
  });
});
