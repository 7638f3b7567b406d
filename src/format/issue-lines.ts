// Finds the line of JSON or JSON5 text that each problem is about.
import type { Work } from "../support/work.js";
import { formatIssue, formatPath, type Issue, type Path } from "./errors.js";
import { JSON_TOKEN, keyIn } from "./json-text.js";

const TOKENS_PER_PAUSE = 5000;

/** Leads with the line that was found for the issue, unless its message names one already. */
export function formatIssueAt(issue: Issue, line: number | undefined): string {
  return (line && !issue.line ? `Line ${line}: ` : "") + formatIssue(issue);
}

/** A path and those of all that holds it, innermost first. */
function withAncestors(path: string): string[] {
  return [path, ...[...path.matchAll(/[.[]/g)].map(({ index }) => path.slice(0, index)).reverse()];
}

/** The line on which each wanted path starts. Only what leads to a wanted path is looked into. */
function* linesOfPaths(text: string, wanted: Set<string>, root: Path): Work<Map<string, number>> {
  const lines = new Map<string, number>();
  const open: { path: Path | undefined; position: number | undefined }[] = [];
  let current: Path | undefined = root;
  let startsEntry = false;
  let line = 1;
  let nextBreak = text.indexOf("\n");
  let count = 0;
  for (const { 0: token, index } of text.matchAll(JSON_TOKEN)) {
    if (++count % TOKENS_PER_PAUSE === 0) yield;
    if (token.startsWith("/")) continue;
    for (; nextBreak >= 0 && nextBreak < index; line++) nextBreak = text.indexOf("\n", nextBreak + 1);
    const parent = open.at(-1);
    if (token === "}" || token === "]") open.pop();
    else if (startsEntry && parent) {
      const path = parent.path && [...parent.path, parent.position === undefined ? keyIn(token) : parent.position++];
      current = path && wanted.has(formatPath(path)) ? path : undefined;
      if (current) lines.set(formatPath(current), line);
    }
    if (token === "{" || token === "[") open.push({ path: current, position: token === "[" ? 0 : undefined });
    startsEntry = token === "{" || token === "[" || token === ",";
  }
  return lines;
}

/**
 * One line per issue: that of its value, or if the value is missing, of what should hold it. `root` is where in a
 * config the text belongs, such as `["features", "search"]` for a single flag.
 */
export function* linesOfIssues(text: string, issues: Issue[], root: Path = []): Work<(number | undefined)[]> {
  // Only text that parses can be walked, and only then do its problems have paths.
  const paths = issues.map(({ path, line }) => (path && !line ? withAncestors(path) : []));
  const wanted = new Set(paths.flat());
  const lines = wanted.size > 0 ? yield* linesOfPaths(text, wanted, root) : new Map<string, number>();
  return paths.map((nested, position) => issues[position]?.line ?? nested.map((path) => lines.get(path)).find(Boolean));
}
