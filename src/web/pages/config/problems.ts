import { checkName } from "../../../analysis/words/checks.js";
import type { Config } from "../../../engine/types.js";
import type { Issue, Path } from "../../../format/errors.js";
import { formatIssueAt, positionsOfIssues } from "../../../format/issue-lines.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import { isRecord } from "../../../support/records.js";
import type { Work } from "../../../support/work.js";
import { newChecksIn } from "../../../workspace/edits/import-checks.js";
import { withinLimit } from "../../../workspace/slices.js";
import type { FieldError } from "../../forms/form.js";

const SEARCH_LIMIT_MS = 2000;
const MOST_PLACED = 1000;

/** The browser's editor shows `cause` under `line`. */
interface TextError extends FieldError {
  cause: string;
}

function* linesUnderFirstFit(text: string, issues: Issue[], roots: Path[]): Work<(number | undefined)[]> {
  for (const root of roots) {
    const positions = yield* positionsOfIssues(text, issues, root);
    if (positions.some(Boolean)) return positions.map((position) => position?.line);
  }
  return [];
}

/** Gives each problem its line. `roots` are the places in a config that the text may stand for. */
export async function placeInText(issues: Issue[], text: string, roots: Path[]): Promise<TextError[]> {
  const lines = await withinLimit(linesUnderFirstFit(text, issues.slice(0, MOST_PLACED), roots), SEARCH_LIMIT_MS);
  return issues.map((issue, position) => {
    const line = lines?.[position];
    return { field: "text", message: formatIssueAt(issue, line), line, cause: issue.message };
  });
}

/** A merge puts the reader's checks first, so a check's position in it is not its position in the file. */
export function withChecksAsInFile(issues: Issue[], config: Config, source: unknown): Issue[] {
  const kept = config.checks ?? [];
  const given = isRecord(source) && Array.isArray(source.checks) ? source.checks : [];
  const positions = newChecksIn(config, given.slice(0, CONFIG_LIMITS.checks));
  return issues.map((issue) => {
    const [place, position] = /^checks\[(\d+)\]/.exec(issue.path) ?? [];
    if (!place) return issue;
    const check = kept[Number(position)];
    if (check) return { path: "", message: `Your check ${checkName(config, check)} would not fit. ${issue.message}` };
    return { ...issue, path: issue.path.replace(place, `checks[${positions[Number(position) - kept.length]}]`) };
  });
}
