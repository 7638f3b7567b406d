import { readdirSync } from "node:fs";
import { projectPath } from "./folders.js";

export const exportPath = (name) => projectPath(`test/cases/exports/${name}`);

const twoUsers = (first, second) => ({ [first]: true, [second]: false });
const UNUSUAL = {
  "mongoexport.jsonl": twoUsers("65a1f0c2e4b0a1b2c3d4e5f1", "65a1f0c2e4b0a1b2c3d4e5f2"),
  "one-user.json": { u1: true },
  "no-header.txt": { "ann@shop.example": false, "bob@shop.example": false, "cy@shop.example": false },
};

/** Made-up users as common tools export them: each file, and each key with what it gets from the four flags. */
export const EXPORTS = readdirSync(exportPath(""))
  .filter((name) => name !== "flags.json")
  .map((name) => [
    name,
    Object.entries(UNUSUAL[name] ?? twoUsers("u1", "u2")).map(([key, gets]) => [key, gets, gets, gets, gets]),
  ]);

export const TWO_LISTS = JSON.stringify({ staff: [{ id: "s1", plan: "pro" }], guests: [{ id: "g1", tier: "free" }] });
