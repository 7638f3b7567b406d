import { beforeAll, expect, it } from "vitest";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";
import { feature, override, rule, select, when } from "../support/configs.js";

const app = useApp();
const ID = "1234567890123456789";
const isListed = (input) => rule(when(input, "IsOneOf", ID, `-${ID}`));
const number = (variants, rest) => feature({ type: "number", variants, ...rest });
let api;
beforeAll(async () => {
  api = apiAt(app.url, await (await app.signIn()).createKey("write"));
  const features = {
    blocked: feature({ rules: ["key", "id", "user.org.id"].map(isListed) }),
    large: feature({ rules: [rule(when("id", "GreaterThan", 1000))] }),
    whole: number([1, 2]),
    variant: number([1, 0.5]),
    huge: number([1e21, 0.5]),
    fraction: number([0.5, 1]),
    override: number([1, 2], { rulesEnabled: false, rules: [rule(when("a", "IsOneOf", "b"), override(0.5))] }),
    elsewhere: number([1, 2]),
    object: feature({ type: "any", variants: [{ a: 1 }, { a: 0.5 }] }),
  };
  for (const { targeting } of Object.values(features)) targeting.test = { resolution: select(1), rulesEnabled: true };
  features.elsewhere.targeting.test.resolution = override(2.5);
  const saved = await api.putConfig({ environments: { production: {}, test: {} }, features });
  expect(saved.body.issues).toBeUndefined();
});

const send = (path, members) =>
  api.call("post", `/ofrep/v1/evaluate/flags${path}`).type("json").send(`{"context":{"targetingKey":"1",${members}}}`);

it.each([
  [`"targetingKey":${ID}`, true, false],
  [`"id":${ID}`, true, true],
  [`"id":-${ID}`, true, false],
  [`"id":[1, ${ID}]`, true, true],
  [`"user":{"org":{"id":${ID}}}`, true, false],
  [`"id":${ID}.0`, true, true],
  ['"id":1.234567890123456789E+18', true, true],
  [`"note":"it's \\" // ${ID}","id":${ID}`, true, true],
  ['"id":1234567890123456788', false, true],
  [`"id":${ID}.5`, false, true],
  ['"id":1000.1234567890123456789', false, true],
])("reads every digit of %s", async (members, blocked, large) => {
  expect((await send("/blocked", members)).body.value).toBe(blocked);
  expect((await send("", members)).body.flags.slice(0, 2)).toMatchObject([{ value: blocked }, { value: large }]);
});

it.each([`${ID}:1`, `"id":0${ID}`])("still refuses %s, which is not JSON", async (members) => {
  expect((await send("/blocked", members)).body.errorCode).toBe("PARSE_ERROR");
});

it.each([
  ["whole", "1"],
  ["variant", "1.0"],
  ["override", "1.0"],
  ["elsewhere", "1.0"],
  ["fraction", "0.5"],
  ["huge", "1e+21"],
  ["object", '{"a":1}'],
])("writes the value of the flag %s as %s", async (flag, written) => {
  for (const { text } of [await api.evaluate(flag), await api.evaluateAll()])
    expect(text).toContain(`{"key":"${flag}","value":${written},`);
});
