import { expect, it } from "vitest";
import { readUsersFile } from "../../src/user-files/read.ts";

const MONGODB = '{"_id": {"$oid": "65a1"}, "email": "a@x.example"}';

// The last column is what a release with storage format 1 read from the file before the step.
it.each([
  ["choosing the key", MONGODB, ["65a1"], MONGODB, { key: "email" }, ["a@x.example"]],
  ["doubling each apostrophe", "id\n'007\n'abc", ["007", "abc"], "id\n''007\n''abc", {}, ["'007", "'abc"]],
  [
    "doubling some",
    "id\n'007\nb\n'=c\n'd",
    ["007", "b", "=c", "'d"],
    "id\n''007\nb\n''=c\n'd",
    {},
    ["'007", "b", "'=c", "'d"],
  ],
  ["giving JSON", "id\n'007\n'abc", ["007", "abc"], `[{"id": "'007"}, {"id": "'abc"}]`, {}, ["'007", "'abc"]],
])("the upgrade step of %s gives the earlier keys", async (_, file, keys, changed, options, earlier) => {
  const keysIn = async (text, more) =>
    (await readUsersFile(Buffer.from(text), { inputs: {}, ...more })).rows.map(([key]) => key);
  expect(await keysIn(file)).toEqual(keys);
  expect(await keysIn(changed, options)).toEqual(earlier);
});
