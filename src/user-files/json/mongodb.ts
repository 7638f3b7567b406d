// MongoDB's extended JSON writes ids, dates and numbers as objects: {"$oid": "65a1…"}.
import { isRecord } from "../../support/records.js";

/** A number with more digits than a double keeps stays text. */
function numberFrom(text: string): number | string | null {
  const number = Number(text);
  if (!Number.isFinite(number)) return null;
  const digits = text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "").length;
  return String(number) === text || (digits <= 15 && Math.abs(number) < 1e15) ? number : text;
}

function plainValue(tag: string, content: unknown): unknown {
  if (tag === "$date" && typeof content === "number") return new Date(content).toJSON();
  if (tag === "$binary" && isRecord(content) && content.subType === "04") {
    const hex = Buffer.from(String(content.base64), "base64").toString("hex");
    return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }
  if (typeof content !== "string") return undefined;
  if (["$oid", "$uuid", "$date"].includes(tag)) return content;
  return /^\$number(Int|Long|Double|Decimal)$/.test(tag) ? numberFrom(content) : undefined;
}

/** Replaces each such object with its plain value, in place. */
export function withPlainValues(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withPlainValues);
  if (!isRecord(value)) return value;
  const names = Object.keys(value);
  for (const name of names) if (typeof value[name] === "object") value[name] = withPlainValues(value[name]);
  const [tag] = names;
  const plain = names.length === 1 && tag?.startsWith("$") ? plainValue(tag, value[tag]) : undefined;
  return plain === undefined ? value : plain;
}
