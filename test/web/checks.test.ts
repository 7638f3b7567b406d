import { beforeEach, describe, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { feature, rule, schedule, select, times, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const [OFF, ON] = [select(1), select(2)];
const LATER = "2099-03-01T09:00:00Z";
const launch = schedule(OFF, [LATER, ON]);
const cobalt = when("user.company.subdomain", "IsOneOf", "cobalt");
const check = (parts) => ({ feature: "buy", environment: "production", serves: [false], ...parts });
const checks = async () => (await reader.config()).checks;
const setUp = (production, list = []) =>
  reader.setConfig({
    environments: { production: {} },
    features: { buy: feature(production) },
    checks: list,
  });
const box = (page, label) =>
  page
    .all("#serves label")
    .find((each) => each.textContent.includes(label))
    .querySelector("input")
    .getAttribute("name");
const COBALT = { "input-0": cobalt.input, "values-0": "cobalt" };

describe("the list", () => {
  it("adds a passing example in one click, which the flag's page links to", async () => {
    expect((await reader.press("/checks", "Add an example")).texts(".check > .badge")).toEqual(["Proved"]);
    expect((await (await reader.get("/features/new-invoices")).follow("1 check")).all(".check")).toHaveLength(1);
    expect((await reader.get("/features/new-checkout")).all('main a[href^="/checks"]')).toEqual([]);
  });

  it("puts failing checks first, and explains each kind of counterexample", async () => {
    const long = "x".repeat(900);
    await setUp({ rules: [rule(when("plan", "IsOneOf", "pro", long)), rule(cobalt)] }, [
      check({ when: [], serves: [false, true] }),
      check({ when: [cobalt] }),
      check({ when: [when("plan", "IsOneOf", "pro")] }),
      check({ context: { key: "<b>", plan: "pro", note: "é".repeat(20_000) } }),
      check({ when: [when("plan", "IsOneOf", "pro"), ...times(19, (n) => when(`a${n}`, "IsOneOf", long))] }),
    ]);
    const page = await reader.get("/checks");
    expect(page.texts(".check > .badge")).toEqual(["Fails", "Fails", "Fails", "Fails", "Proved"]);
    expect(page.text("#check-3")).toMatch(/An example user with .*plan pro/);
    const links = page.all(".counterexample a").map((link) => link.getAttribute("href"));
    expect(links.map((href) => /^\/explain|context=|check=/.exec(href)[0])).toEqual([
      "/explain",
      "context=",
      "check=",
      "check=",
    ]);
    for (const href of links) expect((await reader.get(href)).text(".answer")).toContain("gets true");
    expect(JSON.parse((await reader.get(links[2])).fields().context)).toEqual((await checks())[3].context);
    await reader.press("/checks/4/delete", "Delete check");
    expect((await reader.get(links[2])).status).toBe(404);
    expect((await reader.get(links[3])).text(".answer")).toContain("gets true");
  });

  it("explains a later failure at its instant", async () => {
    await setUp({ resolution: launch }, [check({ when: [cobalt] })]);
    const page = await reader.get("/checks");
    expect(page.text(".check > .badge")).toBe("Fails later");
    expect((await page.follow("Why?")).text(".answer")).toContain("gets true");
  });

  it("shows the other checks beside one that is too much work", async () => {
    const patterns = when("note", "MatchesPattern", ...times(40, (n) => `a+b+c+${n}`));
    await setUp({ rules: [rule(patterns)] }, [
      check({ context: { key: "1" } }),
      check({ context: { key: "2", note: "a".repeat(60_000) } }),
    ]);
    expect((await reader.get("/checks")).texts(".check > .badge")).toEqual(["Not tried", "Proved"]);
  });

  it("pages, and tries the checks afresh on other users", async () => {
    await setUp({ rules: [rule(cobalt)] }, [...times(60, (n) => check({ context: { key: n } })), check({ when: [] })]);
    const page = await reader.get("/checks");
    expect([page.all(".check").length, page.all(".check")[0].id]).toEqual([50, "check-61"]);
    expect(page.text(".counterexample")).not.toContain("example user");
    expect((await page.follow("Next")).all(".check")).toHaveLength(11);
    await reader.importUsers("key\n1");
    expect((await reader.get("/checks")).text(".counterexample")).toContain("An example user");
  });
});

describe("Keep it this way", () => {
  const WHY = "/explain/buy/production/17";

  it("makes one check however often it is pressed, and follows a new value", async () => {
    await setUp({});
    const [first, second] = [await reader.get(WHY), await reader.get(WHY)];
    await first.press("Keep it this way");
    expect((await first.press("Keep it this way")).text("#tally")).toContain("1 passing");
    const again = await (await second.press("Keep it this way")).press("Keep it this way");
    expect(again.text(".flash")).toContain("already");
    expect(await checks()).toMatchObject([check({ context: { key: "17", "user.id": 17 } })]);
    expect((await reader.get(WHY)).text("#keep")).toContain("A check keeps it this way");
    const kept = await checks();
    await setUp({ resolution: ON });
    await setUp({ resolution: ON }, kept);
    await reader.press(WHY, "Keep it this way");
    expect(await checks()).toMatchObject([{ serves: [true] }]);
  });

  it("warns of a schedule, and is not offered for another instant or a draft", async () => {
    await setUp({ resolution: launch });
    expect((await reader.get(WHY)).text("#keep")).toMatch(/true from .*2099.*breaks the check/);
    expect((await reader.get(`${WHY}?at=${LATER}`)).all("#keep")).toEqual([]);
    expect((await reader.request("get", WHY).set("X-Fragment", "why")).text).toContain("Keep it this way");
    const editor = "/features/buy/in/production/default";
    const fields = { ...(await reader.get(editor)).fields(), intent: "preview" };
    const unedited = await reader.post(`${editor}?why=${WHY}`, fields, { headers: { "X-Fragment": "why" } });
    expect(unedited.all("#keep")).toHaveLength(1);
    fields["step-1-at"] = "2098-01-01T09:00";
    const panel = await reader.post(`${editor}?why=${WHY}`, fields, { headers: { "X-Fragment": "why" } });
    expect([panel.all("#why-answer").length, panel.all("#keep").length]).toEqual([1, 0]);
  });
});

describe("the editor", () => {
  it("takes “nobody at Cobalt Bank gets true”, previews it, and can be undone", async () => {
    await setUp({ resolution: ON });
    const page = await reader.get("/checks/new");
    const preview = await page.press("Preview", { ...COBALT, gets: "never", [box(page, "true")]: "on" });
    expect(preview.text("#preview")).toMatch(/cobalt gets false from buy.*Fails.*gets true/);
    const saved = await preview.press("Save check");
    await preview.press("Save check");
    expect(await checks()).toEqual([check({ when: [cobalt] })]);
    await reader.press("/checks/1", "Make it everyone").then((editor) => editor.press("Save check"));
    expect(await checks()).toEqual([check({ when: [] })]);
    await (await reader.press("/checks/1/delete", "Delete check")).press("Undo");
    expect([saved.status, await checks()]).toEqual([200, [check({ when: [] })]]);
  });

  it("puts each problem beside its field", async () => {
    await setUp({}, [check({ context: { key: "1" } })]);
    const page = await reader.get("/checks/new");
    const [no, yes] = [box(page, "false"), box(page, "true")];
    const fieldAtFault = async (from, fields) =>
      (await from.press("Save check", fields)).all("#errors a")[0].getAttribute("href");
    expect(await fieldAtFault(page, COBALT)).toBe("#serves");
    expect(await fieldAtFault(page, { gets: "never", [no]: "on", [yes]: "on" })).toBe("#serves");
    const bad = { "input-1": "seats", "operator-1": "GreaterThan", "values-1": "many" };
    expect(await fieldAtFault(page, { ...COBALT, ...bad, [no]: "on" })).toBe("#values-1");
    expect(await fieldAtFault(await reader.get("/checks/1"), { context: "{}" })).toBe("#context");
  });

  it("changes nothing when saved untouched", async () => {
    const list = [
      check({ description: "a\nb", when: [when("id", "IsOneOf", "7", 7, " x")], serves: [true, "gone", false] }),
      check({ context: { key: 7, tags: ["a"], nested: { deep: null } } }),
      check({ when: [] }),
    ];
    await setUp({}, list);
    for (const index of [1, 2, 3])
      expect((await reader.press(`/checks/${index}`, "Save check")).text(".flash")).toContain("Nothing was different");
  });

  it("follows a check that has moved, and never edits or deletes another in its place", async () => {
    await setUp(
      {},
      times(3, (n) => check({ context: { key: `u${n}` } })),
    );
    const [, , last] = await checks();
    const [editor, orphan] = [await reader.get("/checks/2"), await reader.get("/checks/1")];
    const removal = await reader.get("/checks/1/delete");
    await reader.press("/checks/1/delete", "Delete check");
    const refused = await editor.press("Save check", { description: "Mine" });
    expect(refused.status).toBe(409);
    await refused.press("Save check");
    expect((await removal.press("Delete check")).status).toBe(409);
    expect((await orphan.press("Save check")).text()).toContain("Saving adds this as a new one");
    expect(await checks()).toMatchObject([{ description: "Mine" }, last]);
  });
});
