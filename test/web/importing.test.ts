import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { beforeEach, describe, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import * as arbitrary from "../support/arbitraries.js";
import { feature, rawConfig, rule, select, times, when } from "../support/configs.js";
import { everythingIn, projectPath } from "../support/folders.js";

const app = useApp({ RATE_LIMIT: "off" });
const sample = (name) => readFileSync(projectPath(`test/cases/${name}`));
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const importText = (text, fields) => reader.press("/config/import", "Import", { text, ...fields });
const flagKeys = async () => (await reader.get("/features")).texts(".flag h2 code");

describe("a config", () => {
  it("that is uploaded shows its diff and impact first, then merges", async () => {
    const bytes = iconv.encode(sample("config.json5").toString(), "utf-16le", { addBOM: true });
    const preview = await reader.press("/config/import", "Import", {}, { bytes });
    expect(preview.text("#preview")).toMatch(/All 105 users start with 5.*Created max-seats.*Zürich/);
    expect((await reader.config()).version).toBe(1);
    await preview.press("Import");
    const { environments, features } = await reader.config();
    expect(Object.keys(features)).toHaveLength(13);
    expect(features["max-seats"].targeting.development.resolution).toEqual(select(1));
    expect(environments.production.description).toBe("What customers use.");
  });

  it("keeps the reader's segments when it is merged, and when lone flags replace theirs", async () => {
    const segmentKeys = async () => Object.keys((await reader.config()).segments ?? {});
    for (const key of ["one", "two"]) await importText(JSON.stringify({ segments: { [key]: { rules: [] } } }));
    expect(await segmentKeys()).toEqual(["one", "two"]);
    await importText(JSON.stringify({ only: feature() }), { mode: "replace" });
    expect([await flagKeys(), await segmentKeys()]).toEqual([["only"], ["one", "two"]]);
    await importText(JSON.stringify(rawConfig({})), { mode: "replace" });
    expect(await segmentKeys()).toEqual([]);
  });

  it("can replace everything but the account's email and version", async () => {
    await importText(JSON.stringify({ ...rawConfig({ only: feature() }), email: "other@example.com", version: 99 }), {
      mode: "replace",
    });
    expect([await flagKeys(), await reader.config()]).toMatchObject([["only"], { email: reader.email, version: 2 }]);
  });

  it("can be a single flag, with its key in the form or in the file", async () => {
    expect((await importText(JSON.stringify(feature()))).text("#key-error")).toContain("Give it a key");
    await importText(JSON.stringify(feature()), { key: "typed" });
    await importText(`{"z": ${JSON.stringify(feature())}, "7": ${JSON.stringify(feature())}}`);
    expect((await flagKeys()).slice(-3)).toEqual(["typed", "z", "7"]);
  });

  it("says on which line each problem is, whatever the text stands for", async () => {
    const flag = `{ // variants: [,
      type: 'boolean', /* "a": {
      */ 'variants': [false,
        true,],
      targeting: { production: { rulesEnabled: true, resolution: { type: "selection", selection: 1 }, rules: [
        { input: "a", operator: "IsOneOf", values: ["}", "]"], resolution: { type: "selection", selection: 1 } },
        { input: "a", operator: "IsOneOf", values: [1] },
        { input: "a", operator: "IsOneOf", values: [1], resolution: { type: "selection",
          selection: 9 } },
      ] } } }`;
    const linesFor = async (text, fields) =>
      (await importText(text, fields)).texts("#errors li").map((error) => /^Line (\d+): /.exec(error)?.[1]);
    expect(await linesFor(flag, { key: "a.b" })).toEqual(["7", "9"]);
    expect(await linesFor(`{\n"a.b": ${flag}}`)).toEqual(["8", "10"]);
    expect(await linesFor(`\n{\nfeatures: {z: ${flag}}}`)).toEqual(["9", "11"]);
  });

  it.each([
    ["{\n  features: {\n    a: 1 b: 2", /line 3, column 10/],
    ["{features: {}, features: {}}", /written twice/],
    ["{featurs: {}}", /Did you mean "features"/],
    [
      JSON.stringify(rawConfig({ a: feature({ resolution: select(9) }) })),
      /features\.a\.targeting\.production\.resolution\.selection: There is no variant 9/,
    ],
  ])("is refused by either editor, and kept in the form: %j", async (text, message) => {
    for (const page of [await importText(text), await reader.press("/config", "Save config", { text })]) {
      expect([page.status, page.text("#errors"), page.fields().text]).toEqual([
        422,
        expect.stringMatching(message),
        text,
      ]);
    }
  });

  it("that is exported and imported changes nothing", async () => {
    const flags = fc.uniqueArray(fc.tuple(fc.constantFrom("b", "10", "constructor", "a.b", "2"), arbitrary.feature), {
      selector: ([key]) => key,
    });
    const property = fc.asyncProperty(flags, fc.constantFrom("merge", "replace"), async (entries, mode) => {
      const text = `{environments: {production: {}}, features: {${entries.map(([key, flag]) => `"${key}": ${JSON.stringify(flag)}`)}}}`;
      await reader.press("/config", "Save config", { text });
      expect(await flagKeys()).toEqual(entries.map(([key]) => key));
      const exported = (await reader.request("get", "/config.json")).text;
      await (await reader.press("/config/import", "Import", { mode }, { bytes: exported })).press("Import");
      expect((await reader.request("get", "/config.json")).text).toBe(exported);
    });
    await fc.assert(property, { numRuns: 20 });
  });

  it("that is large goes through the same checks", async () => {
    const big = JSON.stringify(
      feature({ rules: times(5, () => rule(when("key", "IsOneOf", ...times(10_000, (n) => `user-${n}`)))) }),
    );
    expect((await importText(`{z: ${big}, z: 1}`)).text("#errors")).toContain("written twice");
    await importText(`{z: ${big}, '7': ${big}} // JSON5`, { mode: "replace" });
    expect(await flagKeys()).toEqual(["z", "7"]);
    expect((await importText(`"${"x".repeat(2_100_000)}"`)).text("#errors")).toContain("limit of 2 MB");
  });
});

describe("users", () => {
  const gridValues = async () => (await reader.get("/grid?flags=max-seats")).texts("tbody td");
  beforeEach(() => importText(sample("config.json5").toString()));

  it.each(["users.csv", "users-excel-de.csv"])("from %s are shown first, then used everywhere", async (name) => {
    const preview = await reader.press("/users", "Preview import", {}, { bytes: sample(name) });
    expect(preview.texts("tbody tr")[1]).toBe("002Ben OkoroLagos1000.5false2025-07-21");
    expect(await gridValues()).toHaveLength(105);
    await preview.press("Use these users");
    expect(await gridValues()).toEqual(["7", "500", "50", "5"]);
    expect((await reader.get("/explain/max-seats/production/003")).text(".answer")).toContain("Chloé Marin gets");
    expect((await reader.get("/features?q=log-level")).text(".finding")).toContain('No user has the input "user.role"');
    const editor = await reader.get("/features/max-seats/in/production/rules/1");
    expect(editor.text(".values .hint")).toContain("Lagos");
    expect((await editor.press("Preview", { "values-0": "Pune" })).text("[data-announce]")).toMatch(
      /^2 of 4 users change/,
    );
  });

  it("are not saved until the reader has settled what is ambiguous", async () => {
    const preview = await reader.press("/users", "Preview import", {
      text: "who\tteam\tjoined\nAnn\tx\t03/04/2025\nBo\tx\t05/06/2025",
    });
    expect((await preview.press("Use these users")).texts("#errors li")).toEqual([
      expect.stringContaining("Choose the column"),
      expect.stringContaining("is ambiguous"),
    ]);
    expect((await preview.press("Use these users", { key: "team" })).text("#key-error")).toContain("Duplicate key");
    await preview.press("Use these users", { key: "who", "answer-0": "mdy" });
    expect((await reader.get("/users/Ann")).text(".context")).toContain("2025-03-04");
  });

  it("stay as they were when a file is refused", async () => {
    await reader.importUsers(sample("users.csv"));
    const refused = await reader.press("/users", "Preview import", { text: "key\n1\n1" });
    expect([refused.status, refused.text("#text-error"), refused.text("#text")]).toEqual([
      422,
      expect.stringContaining("row 3"),
      "key 1 1",
    ]);
    const tooLarge = await reader.press(
      "/users",
      "Preview import",
      {},
      { bytes: Buffer.alloc(10.5 * 1024 * 1024, "a") },
    );
    expect([tooLarge.status, tooLarge.text(".lead")]).toEqual([413, expect.stringContaining("10 MB")]);
    expect(await gridValues()).toHaveLength(4);
  });

  it("can be set aside, taken up again and deleted", async () => {
    await reader.importUsers("key,city\n1,Ouagadougou");
    await reader.press("/users", "Use the demo users");
    expect(await gridValues()).toHaveLength(105);
    await reader.press("/users", "Use my uploaded users");
    expect(await gridValues()).toHaveLength(1);
    await reader.press("/population/delete", "Delete uploaded users");
    expect(await gridValues()).toHaveLength(105);
    expect(everythingIn(reader.folder)).not.toContain("Ouagadougou");
  });

  it("that were previewed and left are in the reader's download, and go after an hour", async () => {
    const preview = await reader.press("/users", "Preview import", { text: "key\n1" });
    expect((await reader.request("get", "/account/data.json")).body.pendingUpload).toMatchObject({
      name: "the pasted rows",
    });
    await app.services.workspaces.uploads.discardAbandoned(Date.now() + 3_660_000);
    expect((await preview.press("Use these users")).status).toBe(409);
  });

  it("are used for a flag whose key merely looks like a lesson's", async () => {
    await reader.importUsers("key\n1");
    expect((await reader.press("/new-flag", "Create flag", { key: "learn.more" })).all(".cell")).toHaveLength(1);
  });

  it("that are damaged in storage are reported", async () => {
    await reader.importUsers("key\n1");
    writeFileSync(join(reader.folder, "users.jsonl"), '{"colu');
    expect((await reader.get("/users")).text(".notice.danger")).toContain("could not be read");
  });

  it("can be generated up to the limit, and are paged with totals over everyone", async () => {
    expect((await reader.press("/users", "Generate", { size: "10001" })).text("#size-error")).toContain("10,000");
    await reader.press("/users", "Generate", { size: "10,000" });
    const page = await reader.get("/features/search-ranking?group=none&page=42");
    const counts = page.texts("#preview .legend b").map((count) => Number(count.replace(",", "")));
    expect(counts.map((count) => Math.round(count / 500) * 5)).toEqual([50, 25, 25]);
    expect([counts[0] + counts[1] + counts[2], page.all(".cell").length]).toEqual([10_000, 160]);
    expect((await (await reader.get("/grid?env=development")).follow("Next")).text(".pager")).toContain(
      "121 to 240 of 10,000",
    );
    expect((await reader.request("get", "/grid.csv?flags=log")).text.trimEnd().split("\r\n")).toHaveLength(10_001);
  });

  it("from a large file are read like any others", async () => {
    await reader.importUsers(`id;spend\n${times(10_000, (n) => `${n};${n},5`).join("\n")}`);
    expect((await reader.get("/features/max-seats")).text("#rule-2 .caught")).toBe("Catches 9,000 users");
  });
});
