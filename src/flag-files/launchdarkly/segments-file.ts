// The segments that go with flags from LaunchDarkly's REST API.
import { configProblem } from "../../format/errors.js";
import { isRecord } from "../../support/records.js";
import { documentsIn } from "../documents.js";
import { fileSource, type Written } from "../written.js";
import { restItemsIn } from "./recognise.js";

const isSegment = (value: unknown) =>
  isRecord(value) && typeof value.key === "string" && Array.isArray(value.rules) && !("variations" in value);

/** Throws a ConfigError. */
export function segmentsIn(text: string): Written {
  const [reply] = text.trimStart().match(/^[[{]/) ? documentsIn(fileSource(text)).documents : [];
  if (reply && restItemsIn(reply.value).every((path) => isSegment(reply.at(...path).value))) return reply;
  throw configProblem(
    "--segments takes what LaunchDarkly’s REST API gives for /segments/PROJECT/ENVIRONMENT, with their rules.",
  );
}
