import { describe, expect, it } from "vitest";
import { feature, rawConfig } from "../support/configs.js";
import { NOW } from "../support/groups.js";
import * as growthBook from "../support/growthbook.js";
import {
  expectAdviceToBeSafe,
  expectGroupsToBeBruteForce,
  expectModelAndAnswersToBeTheEngines,
  findingsOf,
  groupsIn,
  read,
  report,
} from "../support/tools.js";

const { onIf } = growthBook;
const labelFor = async (file, context, environment) =>
  (await read(file)).flag("a", environment).answer({ key: "1", ...context }, NOW).label;

it("answers as the SDK does, and so does the model", async () => {
  expect(await expectModelAndAnswersToBeTheEngines(growthBook)).toEqual(
    expect.arrayContaining(["x", '{"y":1}', "unknown", "your code’s default"]),
  );
});
it("has the groups that brute force finds", () => expectGroupsToBeBruteForce(growthBook));
it("advises no deletion that changes someone", () =>
  expectAdviceToBeSafe(growthBook, ({ features }, key, index) => features[key].rules.splice(index, 1)));

describe("reading", () => {
  const a = onIf({ plan: "pro" });
  const restFeature = (definition) => ({
    id: "a",
    environments: { dev: { enabled: true, definition: JSON.stringify(definition) }, production: { enabled: false } },
  });

  it.each([
    ["a payload", { status: 200, features: { a } }],
    ["a bare map", { a, features: { defaultValue: 1 } }],
    ["the REST API's list", { features: [restFeature(a)], hasMore: false }],
    ["one feature", { feature: restFeature(a) }],
  ])("takes %s", async (_, file) => {
    expect([await labelFor(file, { plan: "pro" }, "dev"), (await read(file)).problems()]).toEqual(["true", []]);
  });

  it("leaves our own files alone, whatever their flags are called", async () => {
    expect(
      (await read(rawConfig({ defaultValue: feature(), rules: feature({ type: "any", variants: [{ a }] }) }))).engine,
    ).toBeUndefined();
  });

  it("gives the caller's fallback in an environment that is off", async () => {
    expect(await labelFor({ features: [restFeature(a)] }, { plan: "pro" }, "production")).toBe("your code’s default");
  });

  it("says how to get a payload that is not encrypted, and that a page is only a page", async () => {
    await expect(read({ features: {}, encryptedFeatures: "abc.def" })).rejects.toThrow("encryption off");
    const page = { features: [restFeature(a)], total: 12, hasMore: true };
    expect(await report(page, page)).toMatchObject({
      verdict: "unsure",
      notes: expect.arrayContaining([expect.stringContaining("1 feature of 12")]),
    });
  });

  it("does not take a saved group that the file cannot hold for an empty one", async () => {
    const a = onIf({ id: { $notInGroup: "staff" } });
    expect([
      await labelFor({ a }),
      await labelFor({ features: [restFeature(a)] }, {}, "dev"),
      await labelFor({ features: { a } }),
    ]).toEqual(["unknown", "unknown", "true"]);
  });

  it("reports each flag that cannot be read, and answers for the rest", async () => {
    const needs = (id) => onIf({}, { parentConditions: [{ id, condition: { value: true } }] });
    const file = await read({
      features: { a, or: onIf({ $or: 1 }), number: 7, circle: needs("circle"), needs: needs("or") },
    });
    expect(file.problems().map(({ message }) => message)).toEqual(
      ["rules[0].condition", "Expected object", "circle"].map((cause) => expect.stringContaining(cause)),
    );
    expect(file.flagKeys.map((key) => file.flag(key).answer({ key: "1" }, NOW).label)).toEqual([
      "false",
      "unknown",
      "unknown",
      "your code’s default",
      "unknown",
    ]);
  });
});

it("gives the engine an id, and nested attributes", async () => {
  const a = onIf({ id: "1", "org.plan": "pro" }, { coverage: 1, hashAttribute: "org.id" });
  expect([
    await labelFor({ a }, { "org.plan": "pro", "org.id": 5 }),
    await labelFor({ a }, { "org.plan": "pro", "org.id": 5, id: "2" }),
  ]).toEqual(["true", "false"]);
});

it("explains a rule that passes over a user outside its coverage", async () => {
  const rules = [
    { key: "test", condition: { seats: { $gt: 5 } }, variations: ["x", "y"], coverage: 0.002 },
    { id: "fr_1", force: "z" },
  ];
  const { branches, ...record } = (await read({ a: { rules } })).flag("a").record({ key: "1", seats: 8 }, NOW, true);
  expect(record).toMatchObject({ variant: "z", reason: "force", rule: "rule 2", given: { id: "1", seats: 8 } });
  expect(branches.map(({ text }) => text)).toEqual([
    "Rule 1 “test”: no match",
    "seats is greater than 5 (it is 8)",
    expect.stringMatching(
      /^the user is in the first 0.1% or 50% to 50.1% by id with the seed "test" \(this user’s position is [\d.]+\)$/,
    ),
    "Rule 2 “fr_1”: matched",
  ]);
});

it.each([
  [onIf({}, { coverage: 0.1 }), onIf({}, { coverage: 0.25 }), [[false, true, "15% of everyone"]]],
  [onIf({}, { coverage: 0.1001 }), onIf({}, { range: [0, 0.101] }), []],
  [onIf({ id: { $in: [1, 2] } }), onIf({ id: { $in: [1] } }), [[true, false, "everyone whose id is 2"]]],
  [
    onIf({ n: 8 }),
    onIf({ n: "8" }),
    [
      [true, false, "everyone whose n is 8"],
      [false, true, 'everyone whose n is "8"'],
    ],
  ],
  [onIf({ $nor: [{ a: 1 }, { b: 1 }] }), onIf({ a: { $ne: 1 }, $not: { b: 1 } }), []],
  [onIf({ app: { $vgte: "2.0.0" } }), onIf({ $or: [{ app: { $vgt: "v2.0.0" } }, { app: { $veq: "2.0.0+1" } }] }), []],
  [
    onIf({ tags: { $all: ["a", "b"] } }),
    onIf({ tags: { $elemMatch: { $eq: "a" } } }),
    [[false, true, "everyone whose tags includes a, unless tags includes b"]],
  ],
])("tells who changes (%#)", async (before, after, groups) => {
  const found = await report({ a: before }, { a: after });
  expect([found.verdict, groupsIn(found)]).toEqual([groups.length > 0 ? "changes" : "same", groups]);
});

describe("odd corners", () => {
  it("says when an enabled feature has no definition", async () => {
    const file = await read({ features: [{ id: "a", environments: { production: { enabled: true } } }] });
    expect(file.problems()[0].message).toContain("has no definition");
  });

  it("calls a feature that the REST API has switched off just that", async () => {
    const inRest = (enabled) => ({
      features: [{ id: "a", environments: { production: { enabled, definition: '{"defaultValue":1}' } } }],
    });
    expect((await report(inRest(true), inRest(false))).flags[0].edits.join()).toContain("switched off");
  });

  it("takes weights that come to 0.99 as they are", async () => {
    const split = (weights) => ({ a: { defaultValue: 0, rules: [{ variations: [1, 2], weights }] } });
    expect(groupsIn(await report(split([0.9, 0.1]), split([0.9, 0.09])))).toEqual([[2, 0, "1% of everyone"]]);
  });

  it("leaves out archived features", async () => {
    const item = (id, archived) => ({ id, archived, environments: { production: { enabled: false } } });
    expect((await read({ features: [item("a", false), item("b", true)] })).flagKeys).toEqual(["a"]);
  });

  it("names an empty text among a list's values", async () => {
    const among = (...$in) => ({ a: onIf({ plan: { $in } }) });
    expect(groupsIn(await report(among("pro", ""), among("pro")))).toEqual([
      [true, false, "everyone whose plan is empty"],
    ]);
  });

  it("compares a whole list item by item", async () => {
    expect((await report({ a: onIf({ tags: ["x"] }) }, { a: onIf({ tags: ["y"] }) })).verdict).toBe("changes");
  });

  it("lets users pass a bandit", async () => {
    const rules = [{ contextualBanditRef: "b", contextualVariations: [1, 2] }, { force: 3 }];
    expect(await findingsOf({ a: { defaultValue: 0, rules } })).toEqual([]);
  });

  it("follows a saved group that is a condition", async () => {
    const file = {
      features: { a: onIf({ $savedGroup: { id: "g" } }) },
      savedGroups: { g: { type: "condition", condition: { plan: "pro" } } },
    };
    expect([await labelFor(file, { plan: "pro" }), await labelFor(file, {})]).toEqual(["true", "false"]);
  });
});
