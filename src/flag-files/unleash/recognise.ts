// How an Unleash file is told from others. Its `features` is a list.
import { isRecord } from "../../support/records.js";

export const MAY_BE_UNLEASH = /\bfeatures["']?\s*:\s*\[|"eventId"\s*:/;

const isFeature = (value: unknown) =>
  isRecord(value) && typeof value.name === "string" && ("strategies" in value || "enabled" in value);
const isEvent = (value: unknown) =>
  isRecord(value) && "eventId" in value && /^(hydration|feature-|segment-)/.test(String(value.type));

export function layoutOf(value: unknown): "client" | "export" | "events" | undefined {
  if (!isRecord(value)) return undefined;
  const { features, featureStrategies, events, version } = value;
  if (!Array.isArray(features)) return Array.isArray(events) && events.some(isEvent) ? "events" : undefined;
  if (Array.isArray(featureStrategies)) return "export";
  return features.some(isFeature) ||
    (features.length === 0 && typeof version === "number" && !("environments" in value))
    ? "client"
    : undefined;
}
