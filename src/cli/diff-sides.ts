// The two files of `diff`, one of which may be absent, as for a file that was added or removed.
import { devNull } from "node:os";
import { type FlagFile, onlyEnvironment } from "../analysis/model/flag-file.js";
import { InputError } from "./errors.js";
import { flagFileIn, placeIn, readFlagText, requireKnown } from "./inputs.js";

/** It takes the other side's tool, so that the report is worded as for one tool. */
function absentBeside({ engine }: FlagFile, note: string): FlagFile {
  return {
    ...(engine && { engine }),
    environments: undefined,
    flagKeys: [],
    notes: [note],
    needsKey: false,
    flag: () => undefined,
    problems: () => [],
    *findings() {
      yield;
      return [];
    },
    checks: () => [],
    inputsRead: () => ({ conditions: [], subjects: [] }),
  };
}

export interface Side {
  path: string;
  segments: string | undefined;
  /** Compares just this one, whatever the other side's is called. */
  environment: string | undefined;
}

function inEnvironment(file: FlagFile, environment: string | undefined): FlagFile {
  if (environment === undefined || !file.environments) return file;
  requireKnown("environment", environment, file.environments);
  return onlyEnvironment(file, environment);
}

/** A failed `git show` gives empty text too, so absence has to be asked for. git's own name for it is /dev/null. */
async function sideAt(
  { path, segments, environment }: Side,
  allowsEmpty: boolean,
  earlier?: FlagFile,
): Promise<FlagFile | undefined> {
  if (path === "/dev/null" || path === devNull) return undefined;
  const text = await readFlagText(path);
  if (text.trim() !== "") return inEnvironment(await flagFileIn(path, text, segments, earlier), environment);
  if (allowsEmpty) return undefined;
  throw new InputError(
    `${placeIn(path, {})} is empty. Check the path. For a file that was added or removed, give /dev/null in its place, or --allow-empty.`,
  );
}

export async function loadSides([old, next]: [Side, Side], allowsEmpty: boolean): Promise<[FlagFile, FlagFile]> {
  const before = await sideAt(old, allowsEmpty);
  const after = await sideAt(next, allowsEmpty, before);
  if (before && after) return [before, after];
  if (before) return [before, absentBeside(before, "NEW is empty, so every flag counts as deleted.")];
  if (after) return [absentBeside(after, "OLD is empty, so every flag counts as new."), after];
  throw new InputError("OLD and NEW are both empty, so there is nothing to compare. Check the paths.");
}
