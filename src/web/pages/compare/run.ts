// Finds each side's text, and has the worker compare them.
import { type Compared, type CompareProblem, SIDES, type Side } from "../../../jobs/compare-job.js";
import { compareInBackground } from "../../../jobs/off-thread.js";
import { HISTORY_LENGTH } from "../../../store/store.js";
import { quote } from "../../../support/words.js";
import { mapWork } from "../../../support/work.js";
import { formatInBackground } from "../../../workspace/describe.js";
import { inSlices } from "../../../workspace/slices.js";
import type { FieldError } from "../../forms/form.js";
import type { Visit } from "../../visit.js";
import { type Choices, environmentOf, SIDE_LABELS } from "./choices.js";

export type Outcome = Omit<Compared, "problems"> & { errors: FieldError[] };

function errorOn({ isFromOpener }: Choices, side: Side, part: "" | "-file" | "-text" | "-env", message: string) {
  if (isFromOpener) return { field: `open${part}`, message };
  return { field: side + part, message: `${SIDE_LABELS[side]}: ${message}` };
}

async function textOf(
  { services, workspace }: Visit,
  choices: Choices,
  side: Side,
): Promise<string | FieldError | undefined> {
  const { source, text, fileProblem } = choices[side];
  const { readerId, config } = workspace;
  if (source === "nothing") return undefined;
  if (fileProblem) return errorOn(choices, side, "-file", fileProblem);
  if (source === "file") return text.trim() ? text : errorOn(choices, side, "-file", "Choose a file, or paste one.");
  if (source === "current") return formatInBackground(config);
  const past = await services.workspaces.history.version(readerId, config, Number(source));
  const missing = `Version ${quote(source)} is not in your history, which keeps the newest ${HISTORY_LENGTH}.`;
  return past?.text ?? errorOn(choices, side, "", missing);
}

function placed(choices: Choices, { side, about, message }: CompareProblem): FieldError {
  if (!side) return { field: about, message };
  if (about === "environment") return errorOn(choices, side, "-env", message);
  return errorOn(choices, side, choices[side].source === "file" ? "-text" : "", message);
}

export async function runComparison(visit: Visit, choices: Choices): Promise<Outcome> {
  const { readerId, population } = visit.workspace;
  const { at, flag, users } = choices;
  const texts = await Promise.all(SIDES.map((side) => textOf(visit, choices, side)));
  const errors = texts.filter((text) => typeof text === "object");
  if (texts.every((text) => text === undefined))
    errors.push({ field: "before", message: "Choose a config or a file for at least one side." });
  if (at.text && at.instant === undefined)
    errors.push({ field: "at", message: `${quote(at.text)} is not a time. Write one like 2027-01-11T09:00.` });
  if (errors.length > 0) return { errors, environments: {} };
  const [before, after] = SIDES.map((side, position) => {
    const text = texts[position];
    return typeof text === "string" ? { text, environment: environmentOf(choices, side) || undefined } : undefined;
  });

  const asJson = mapWork(population.users, ({ context, name }) => JSON.stringify({ context, name }));
  const { problems, ...compared } = await compareInBackground(readerId, {
    before,
    after,
    place: choices.place,
    context: choices.context,
    feature: flag || undefined,
    at: at.instant ?? Date.now(),
    isOnlyAt: at.instant !== undefined,
    users: users === "mine" ? await inSlices(asJson) : undefined,
  });
  return { ...compared, errors: problems.map((problem) => placed(choices, problem)) };
}
