import { beforeAll, expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp();
const headers = { "X-Fragment": "why" };
let reader;
beforeAll(async () => {
  reader = await app.signIn();
  await reader.importUsers(JSON.stringify([{ key: "a/b", name: "<b>Al</b>", "user.email": "al@acme.example" }]));
});

const rule = (value, selection) => ({
  input: "user.email",
  operator: "EndsWith",
  values: [value],
  resolution: { type: "selection", selection },
});

async function whyAfter(change, link = "/explain/new-checkout/production/a%2Fb") {
  const config = await reader.config();
  change(config.features["new-checkout"].targeting.production, config);
  const fields = { ...(await reader.get("/config")).fields(), text: JSON.stringify(config), intent: "preview" };
  return reader.post(`/config?${new URLSearchParams({ why: link })}`, fields, { headers });
}

it.each([
  [
    "a rule's value",
    ({ rules }) => rules.splice(0, 1, rule("@acme.example", 1)),
    /^Rule 1 Matched.*true$/,
    /^Rule 1 Matched.*false$/,
  ],
  [
    "a rule's condition",
    ({ rules }) => rules.splice(0, 1, rule("@b.example", 2)),
    /^Rule 1 Matched/,
    /^Rule 1 No match.*@b.example/,
  ],
  [
    "a new rule in front",
    ({ rules }) => rules.unshift(rule("x", 1), rule(".example", 1)),
    /no such rule/,
    /^Rule 2 Matched/,
  ],
  ["a deleted rule", ({ rules }) => rules.shift(), /^Rule 1 Matched/, /no such rule/],
  [
    "the switch",
    (targeting) => Object.assign(targeting, { rulesEnabled: false }),
    /^Rule 1 Matched/,
    /^Rule 1 Skipped/,
  ],
])("shows the step that differs after %s", async (_, change, saved, draft) => {
  const page = await whyAfter(change);
  expect(page.texts(".answers dd")).toEqual([
    expect.stringMatching(/^Gets true, because rule 1/),
    expect.stringMatching(/^Would get/),
  ]);
  expect(page.texts(".why-steps dd")).toEqual([expect.stringMatching(saved), expect.stringMatching(draft)]);
  expect(page.text("h3")).toBe("<b>Al</b> new-checkout in Production");
});

it("gives just the saved answer when the draft leaves the user alone, or is unfinished", async () => {
  const same = await whyAfter(({ rules }) => rules.pop());
  expect([same.text("[data-says]"), same.all("dl")]).toEqual([
    expect.stringMatching(/^Gets true.*does not change this/),
    [],
  ]);
  expect((await whyAfter(({ rules }) => rules.push({}))).text("[data-says]")).toMatch(/^Gets true.*unfinished/);
});

it("says when the draft has no such flag", async () => {
  const page = await whyAfter((_, { features }) => delete features["new-checkout"]);
  expect(page.texts(".answers dd")[1]).toMatch(/^Would get nothing/);
});

it.each([
  ["/users/1", 400],
  ["/explain/a/b/%E0%A4%A", 400],
  ["/explain/toString/production/a%2Fb", 404],
  ["/explain/new-checkout/production/nobody", 404],
])("refuses to explain %s", async (link, status) => {
  expect((await whyAfter(() => {}, link)).status).toBe(status);
});

it("says on the full page that it is about the saved flag", async () => {
  expect((await reader.get("/explain/new-checkout/production/a%2Fb")).text(".lead")).toContain("as it is saved");
});
