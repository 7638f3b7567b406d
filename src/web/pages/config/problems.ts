import { formatIssue, type Issue, type Path } from "../../../format/errors.js";
import { linesOfIssues, statedLine } from "../../../format/issue-lines.js";
import type { Work } from "../../../support/work.js";
import { withinLimit } from "../../../workspace/slices.js";
import type { FieldError } from "../../forms/form.js";

const SEARCH_LIMIT_MS = 2000;
const MOST_PLACED = 1000;

/** The browser's editor shows `cause` under `line`. */
interface TextError extends FieldError {
  line: number | undefined;
  cause: string;
}

function* linesUnderFirstFit(text: string, issues: Issue[], roots: Path[]): Work<(number | undefined)[]> {
  for (const root of roots) {
    const lines = yield* linesOfIssues(text, issues, root);
    if (lines.some(Boolean)) return lines;
  }
  return [];
}

/** Gives each problem its line. `roots` are the places in a config that the text may stand for. */
export async function placeInText(issues: Issue[], text: string, roots: Path[]): Promise<TextError[]> {
  const lines = await withinLimit(linesUnderFirstFit(text, issues.slice(0, MOST_PLACED), roots), SEARCH_LIMIT_MS);
  return issues.map((issue, position) => {
    const line = lines?.[position];
    const lead = line && !statedLine(issue) ? `Line ${line}: ` : "";
    return { field: "text", message: lead + formatIssue(issue), line, cause: issue.message };
  });
}
