import { parse } from "csv-parse/sync";
import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { Reader } from "../support/reader.js";

const FLAG = "/features/search-ranking?env=production";
const SPLIT = "/features/search-ranking/in/production/default";
const ALL_HYBRID = { "weight-0": "0", "weight-1": "0", "weight-2": "100" };

const app = useApp();
let readers = 0;
const newReader = () => new Reader(app.url).signIn(`picture${++readers}@example.com`);

it("groups by numbers, lists, absent values and values that nobody shares", async () => {
  const reader = await newReader();
  const users = Array.from({ length: 30 }, (_, n) => ({
    key: `u${n}`,
    seats: n + 1,
    tags: n < 10 ? ["a", "b"] : ["b"],
    ...(n < 5 && { plan: "<pro>" }),
  }));
  await reader.importUsers(Buffer.from(JSON.stringify(users)));
  const groups = async (input) =>
    (await reader.get(`${FLAG}&group=${input}`))
      .all(".group")
      .map(
        (group) => `${group.querySelector(".group-name")?.textContent ?? ""}=${group.querySelectorAll(".cell").length}`,
      );
  expect(await groups("tags")).toEqual(["a=10", "b=30"]);
  expect(await groups("plan")).toEqual(["<pro>=5", "(no value)=25"]);
  expect((await groups("seats")).slice(2, 4)).toEqual(["7 to 9=3", "10 to 12=3"]);
  expect([await groups("none"), await groups("unknown")]).toEqual([["=30"], ["=30"]]);
});

it("fills like a bar when ordered by position", async () => {
  const page = await (await newReader()).get(`${FLAG}&group=none&order=position`);
  const marks = page.all(".cell[data-rule='0']").map((cell) => cell.getAttribute("data-mark"));
  expect(marks.join("")).toMatch(/^1+2+3+$/);
});

it("offers the input being edited", async () => {
  const reader = await newReader();
  const page = await reader.press("/features/search-ranking/in/production/rules/new", "Preview", {
    "input-0": "user.role",
  });
  expect(page.texts(".picture-controls > .view-control")).toContain("Group by user.role");
});

it("keeps the draft and the grouping without scripts, through a preview and a save", async () => {
  const reader = await newReader();
  const previewed = await reader.press(`${SPLIT}?order=position`, "Preview", ALL_HYBRID);
  const grouped = await previewed.press("user.role");
  expect(grouped.all(".cell.v3")).toHaveLength(105);
  const saved = await grouped.press("Save default");
  expect(saved.text(".picture-controls")).toMatch(/Grouped by user\.role.*Order as listed/s);
});

it("shows a crowd as bars that open, and gives every mover as CSV", async () => {
  const reader = await newReader();
  await reader.press("/users", "Generate", { size: "2000" });
  const page = await reader.press(`${SPLIT}?group=user.role`, "Preview", ALL_HYBRID);
  const sum = (pattern) =>
    page.texts(".group-size").reduce((total, text) => total + Number(pattern.exec(text)[1].replace(",", "")), 0);
  expect([sum(/([\d,]+) users/), page.all(".cell").length]).toEqual([2000, 0]);
  expect(page.texts(".cause")).toContain("· Moved by the split of the default");
  const fields = { ...page.fields(), intent: "movers" };
  const rows = parse((await reader.request("post", SPLIT).type("form").send(fields)).text, {
    bom: true,
    columns: true,
  });
  expect(rows).toHaveLength(sum(/([\d,]+) changing/));
  expect(new Set(rows.map(({ after }) => after))).toEqual(new Set(["hybrid"]));
  const opened = await reader.get(page.all(".group-bar")[0].getAttribute("formaction"));
  expect(opened.all(".group:first-child .cell").length).toBeGreaterThan(0);
});

it("names the rule that takes a user, and keeps formulas out of the CSV", async () => {
  const reader = await newReader();
  await reader.importUsers(Buffer.from(JSON.stringify([{ key: "a", name: "=1+1" }])));
  const path = "/features/read-only-mode/in/production/rules/new";
  const page = await reader.press(path, "Preview", { "input-0": "key", "values-0": "a", serve: "2" });
  const { text } = await reader
    .request("post", path)
    .type("form")
    .send({ ...page.fields(), intent: "movers" });
  expect(text).toContain("read-only-mode,production,a,'=1+1,,false,true,Taken by rule 1 from the default");
});
