// The fields of parts/resolution-fields.njk. What is typed for a schedule is kept while something else is chosen.
import type { Feature, PlainResolution, Resolution } from "../../../engine/types.js";
import type { Issue } from "../../../format/errors.js";
import type { FieldError, Form } from "../../forms/form.js";
import { type PlainValues, placePlainIssue, plainValues, readPlain, toPlain } from "./plain-resolution-form.js";
import { placeStepIssue, readSchedule, type ScheduleValues, scheduleValues, toSchedule } from "./schedule-form.js";

export interface ResolutionValues extends PlainValues {
  schedule: ScheduleValues;
}

export function resolutionValues(resolution: Resolution, feature: Feature): ResolutionValues {
  if (resolution.type !== "schedule")
    return { ...plainValues(resolution, feature), schedule: scheduleValues([], feature) };
  const byDefault: PlainResolution = { type: "selection", selection: feature.defaultSelection };
  return { ...plainValues(byDefault, feature), serve: "schedule", schedule: scheduleValues(resolution.steps, feature) };
}

export function readResolution(form: Form, feature: Feature): ResolutionValues {
  const plain = readPlain(form, feature);
  return { ...plain, schedule: readSchedule(form, feature, plain) };
}

export function toResolution(values: ResolutionValues, feature: Feature): Resolution {
  return values.serve === "schedule" ? toSchedule(values.schedule, feature) : toPlain(values, feature);
}

export const placeResolutionIssue = (issue: Issue): FieldError => placeStepIssue(issue) ?? placePlainIssue(issue);
