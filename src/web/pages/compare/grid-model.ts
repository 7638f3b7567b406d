// One file's grid for the page. Its cells and pagers are buttons of the form, which holds the file's text.
import { environmentName } from "../../../analysis/words/sentences.js";
import type { FileGrid, ShownAnswer } from "../../../jobs/file-grid.js";
import { aFileOf, shorten } from "../../../support/words.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { contextRows } from "../../models/context.js";
import { findingModel } from "../../models/findings.js";
import { type Swatch, swatchFor } from "../../models/swatch.js";
import { formatInstant } from "../../zone.js";
import type { Choices } from "./choices.js";
import { describeSide } from "./result-model.js";

const MOST_IN_LEGEND = 8;
const OUTCOMES = { yes: "Yes", no: "No", error: "Error", "?": "Unknown" };

function swatchOf({ label, variantIndex, error }: ShownAnswer): Swatch {
  const swatch = swatchFor({ label, variantIndex });
  return { ...swatch, brief: shorten(label, 24), ...(error && { tone: "v-error", mark: "!" }) };
}

function userModel({ key, name, feature }: FileGrid["users"][number]) {
  if (!feature) return { name: shorten(name ?? key), group: "" };
  return { name: shorten(key), group: `${shorten(feature)}: ${shorten(name ?? "", 140)}` };
}

function pagerModel(what: string, { start, size, total }: FileGrid["userSpan"], placeOf: (start: number) => string) {
  if (total <= size) return [];
  const last = Math.min(total, start + size);
  const [previous, next] = [start > 0 && placeOf(start - size), last < total && placeOf(last)];
  return [{ what, first: start + 1, last, total, previous, next }];
}

function explanationModel({
  flagKey,
  user,
  answer,
  reason,
  path,
  moreLines,
  context,
}: NonNullable<FileGrid["explanation"]>) {
  return {
    flagKey: shorten(flagKey, 100),
    user: userModel(user),
    swatch: swatchOf(answer),
    reason: shorten(reason, 800),
    path: path.map(({ depth, text, outcome }) => ({
      depth: Math.min(depth, 8),
      text: shorten(text, 400),
      outcome: outcome ? OUTCOMES[outcome] : "",
    })),
    moreLines,
    context: contextRows(context),
  };
}

export function gridModel(workspace: Workspace, { before, after, place }: Choices, grid: FileGrid) {
  const { config, zone } = workspace;
  const { engine, userSpan, flagSpan, columns, findings, explanation } = grid;
  const { source } = before.source === "nothing" ? after : before;
  return {
    subject: describeSide(workspace, source, grid.environment, engine),
    time: `${formatInstant(grid.at, zone)} (${zone})`,
    engine,
    subjectFile: engine ? aFileOf(engine.tool) : "a config",
    usesExamples: grid.usesExamples,
    userCount: userSpan.total,
    flagCount: flagSpan.total,
    notes: grid.notes,
    problems: grid.problems,
    findings: findings.items.map((found) => findingModel(found, shorten(found.feature ?? found.segment ?? ""))),
    moreFindings: findings.more,
    migrations: Object.keys(engine ? config.environments : {}).map((key) => ({
      key,
      name: environmentName(config, key),
    })),
    columns: columns.map(({ key, shares }) => ({
      key: shorten(key),
      href: false,
      environmentName: false,
      startsFlag: false,
      shares: shares
        .slice(0, MOST_IN_LEGEND)
        .map((share) => ({ ...swatchOf(share), count: share.count, isNumber: false })),
      others: shares.slice(MOST_IN_LEGEND).reduce((sum, { count }) => sum + count, 0),
    })),
    rows: grid.users.map((user, row) => ({
      ...userModel(user),
      href: false,
      cells: columns.flatMap(({ answers }, column) => {
        const answer = answers[row];
        if (!answer) return [];
        const [userPosition, flagPosition] = [userSpan.start + row, flagSpan.start + column];
        return {
          tone: swatchOf(answer).tone,
          label: answer.error ? `error: ${answer.error}` : answer.label,
          place: `${userPosition}-${flagPosition}`,
          isChosen: place.isChosen && place.user === userPosition && place.flag === flagPosition,
        };
      }),
    })),
    pagers: [
      ...pagerModel("flags", flagSpan, (start) => `${userSpan.start}-${start}`),
      ...pagerModel("users", userSpan, (start) => `${start}-${flagSpan.start}`),
    ],
    explanation: explanation && explanationModel(explanation),
  };
}
