// One file's grid for the page. Its cells and pagers are buttons of the form, which holds the file's text.
import type { Explanation } from "../../../jobs/file-explanation.js";
import type { FileGrid, GridPlace } from "../../../jobs/file-grid.js";
import { formatCount, shorten } from "../../../support/words.js";
import { contextRows } from "../../models/context.js";
import { answerSwatch } from "./answer-swatch.js";

const MOST_IN_LEGEND = 8;
const OUTCOMES = { yes: "Yes", no: "No", error: "Error", "?": "Unknown" };

/** Example users can share a key, where a rule asks for that key, so they go by number. */
function userModel({ key, name, feature, position }: FileGrid["users"][number]) {
  if (!feature) return { name: shorten(name ?? key), group: "" };
  return { name: `Example ${formatCount(position + 1)}`, group: `${shorten(feature)}: ${shorten(name ?? "", 140)}` };
}

function pagerModel(what: string, { start, size, total }: FileGrid["userSpan"], placeOf: (start: number) => string) {
  if (total <= size) return undefined;
  const last = Math.min(total, start + size);
  const [previous, next] = [start > 0 && placeOf(start - size), last < total && placeOf(last)];
  return { what, first: start + 1, last, total, previous, next };
}

export function explanationModel({ flagKey, answer, reason, steps, moreLines }: Explanation & { flagKey: string }) {
  return {
    flagKey: shorten(flagKey, 100),
    swatch: answerSwatch(answer),
    reason: shorten(reason, 800),
    steps: steps.map(({ title, status, lines }) => ({
      title: shorten(title, 400),
      status,
      lines: lines.map(({ depth, text, outcome }) => ({
        indent: Math.min(depth - 1, 8),
        text: shorten(text, 400),
        outcome: outcome ? OUTCOMES[outcome] : "",
      })),
    })),
    moreLines,
  };
}

export function gridModel(place: GridPlace, grid: FileGrid) {
  const { userSpan, flagSpan, columns, explanation } = grid;
  return {
    usesExamples: grid.usesExamples,
    userCount: userSpan.total,
    place: `${userSpan.start}-${flagSpan.start}`,
    columns: columns.map(({ key, shares }) => ({
      key: shorten(key),
      href: false,
      environmentName: false,
      startsFlag: false,
      shares: shares
        .slice(0, MOST_IN_LEGEND)
        .map((share) => ({ ...answerSwatch(share), count: share.count, isNumber: false })),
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
          tone: answerSwatch(answer).tone,
          label: answer.error ? `error: ${answer.error}` : answer.label,
          place: `${userPosition}-${flagPosition}`,
          isChosen: place.isChosen && place.user === userPosition && place.flag === flagPosition,
        };
      }),
    })),
    flagPager: pagerModel("flags", flagSpan, (start) => `${userSpan.start}-${start}`),
    userPager: pagerModel("users", userSpan, (start) => `${start}-${flagSpan.start}`),
    explanation: explanation && {
      ...explanationModel(explanation),
      user: userModel(explanation.user),
      context: contextRows(explanation.context),
    },
  };
}
