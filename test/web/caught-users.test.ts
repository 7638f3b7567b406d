import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { feature, rawConfig, rule, serves, split, when } from "../support/configs.js";
import { LAUNCH, rollOut } from "../support/roll-outs.js";

const app = useApp({ RATE_LIMIT: "off" });
const CHECKOUT = "/features/new-checkout";

const countIn = (text) => Number(/(?<=(catches|adds) )[\d,]+/i.exec(text)[0].replaceAll(",", ""));
const linksIn = (page) => page.all("#users tbody a").map((link) => link.getAttribute("href"));

/** Follows a count through all its pages, holds the list to it, and gives each user's link. */
async function listedBy(page, anchor) {
  const count = countIn(page.text(`${anchor} .caught`));
  let list = await page.reader.get(page.all(`${anchor} .caught a`)[0].getAttribute("href"));
  expect(countIn(list.text("h1"))).toBe(count);
  const links = linksIn(list);
  while (list.all("[rel=next]").length > 0) {
    list = await list.follow("Next");
    links.push(...linksIn(list));
  }
  expect([links.length, new Set(links).size]).toEqual([count, count]);
  return links;
}

it("lists exactly those whom each rule and the default catch, each leading to why", async () => {
  const reader = await app.signIn();
  const page = await reader.get(CHECKOUT);
  for (const index of [0, 1, 2, 3]) {
    const cells = page.all(`#preview .cell[data-rule="${index}"]`).map((cell) => cell.getAttribute("href"));
    expect((await listedBy(page, `#rule-${index || "default"}`)).sort()).toEqual(cells.sort());
  }
  const list = await page.follow("users of the default");
  const getsTrue = list.texts("#users td:nth-child(2)").filter((gets) => gets === "true");
  expect(getsTrue).toHaveLength(page.all('#preview .cell.v2[data-rule="0"]').length);

  const search = new URLSearchParams({ ...list.fields(list.document.querySelector("[role=search]")), q: "cobalt" });
  const nobody = await reader.get(`/users?${search}`);
  expect(nobody.text(".empty")).toContain("No user matches");
  expect(linksIn(await nobody.follow("Clear the search"))).toEqual(linksIn(list));
});

it("pages through a crowd at the time shown, and keeps a lesson's flag on the demo users", async () => {
  const reader = await app.signIn();
  const follower = feature({
    rules: [rule(serves("launch", true), split([50, 50]), when("user.role", "IsOneOf", "admin"))],
  });
  const launch = feature({ resolution: rollOut(LAUNCH).targeting.production.resolution });
  await reader.setConfig(rawConfig({ launch, follower }));
  await reader.press("/users", "Generate", { size: "10000" });
  expect((await reader.get("/features/follower")).all("#rule-1 .caught a")).toEqual([]);
  const links = await listedBy(await reader.get("/features/follower?at=2128-01-01T00:00:00Z"), "#rule-1");
  expect(links.length).toBeGreaterThan(120);
  expect((await reader.get(links.at(-1))).all(".rule.matched")[0].textContent).toContain("admin");

  await reader.press("/learn/challenges/canary", "Start the challenge");
  const lessonKey = Object.keys((await reader.config()).features).at(-1);
  const demo = await listedBy(await reader.get(`/features/${lessonKey}`), "#rule-default");
  expect([demo.length, demo.every((link) => link.endsWith("users=demo"))]).toEqual([105, true]);
});

it("lists those whom a segment's rule is the first to let in", async () => {
  const reader = await app.signIn();
  const rules = [when("user.role", "IsOneOf", "admin"), when("user.email", "EndsWith", "@acme.example")];
  await reader.setConfig({ ...rawConfig({}), segments: { staff: { rules } } });
  const page = await reader.get("/segments/staff");
  const cells = page.all('#preview .cell[data-rule="2"]').map((cell) => cell.getAttribute("href"));
  expect(cells.length).toBeLessThan(10);
  expect((await listedBy(page, "#rule-2")).sort()).toEqual(cells.sort());
});

it("follows a rule that has moved, says when it has gone, and does not link a draft's counts", async () => {
  const reader = await app.signIn();
  const page = await reader.get(CHECKOUT);
  const draft = await page.press("Move rule 1 down");
  expect([draft.all(".caught b").length, draft.all(".caught a").length]).toEqual([4, 0]);

  const before = linksIn(await page.follow("users of rule 2"));
  await reader.press(`${CHECKOUT}/in/production/rules/1/delete`, "Delete rule");
  const moved = await page.follow("users of rule 2");
  expect([moved.text("h1"), linksIn(moved), moved.text("#caught .notice")]).toEqual([
    "Rule 1 catches 11 of 105 demo users",
    before,
    "",
  ]);
  expect((await page.follow("users of rule 1")).text("#caught .notice")).toContain("edited or deleted");

  for (const [query, cause] of [
    ["flag=gone&rule=1", 'no flag "gone"'],
    ["flag=new-checkout&env=gone&rule=1", 'no environment "gone"'],
    ["flag=new-checkout&rule=9", 'no rule "9"'],
    ["segment=constructor&rule=1", 'no segment "constructor"'],
  ]) {
    const refused = await reader.get(`/users?${query}`);
    expect([refused.status, refused.text()]).toEqual([404, expect.stringContaining(cause)]);
  }
});
