// Edits as sentences.
import { capitalised, plural, shorten } from "../../support/words.js";
import type { ConfigEdit } from "../compare/config-edits.js";
import type { Branch, VariantModel } from "../model/model.js";
import type { Model } from "../model/walk.js";
import { checkName } from "./checks.js";
import { describeBranch, describeDecision, describePredicate } from "./model.js";
import { valueLabel } from "./sentences.js";

/** An edit as it is shown, and kept in the history. */
export interface Change {
  feature?: string;
  sentence: string;
}

const CHECK_VERBS = { "check-added": "added", "check-edited": "edited", "check-removed": "removed" };

function subjectOf({ flag, segment, environment }: ConfigEdit): string {
  if (flag !== undefined) return shorten(flag, 100);
  if (segment !== undefined) return `the segment ${segment}`;
  return environment === undefined ? "the config" : `the environment ${environment}`;
}

function describeDefault({ otherwise, rules, whileOff }: Model): string {
  const whom = rules.length > 0 && !whileOff ? " by default" : " for all";
  return describeDecision(otherwise) + (otherwise.kind === "serve" ? whom : "");
}

const variantName = ({ name, value }: VariantModel) => (name === undefined ? valueLabel(value) : shorten(name));

/** It starts in lower case, or with a flag's key. */
function clauseOf(placed: ConfigEdit): string {
  const { edit, flag, segment } = placed;
  const subject = subjectOf(placed);
  const describeRule = (rule: Branch) => (segment === undefined ? describeBranch(rule) : describePredicate(rule.when));
  switch (edit.kind) {
    case "created":
      return `${(flag ?? segment) === undefined ? "added" : "created"} ${subject}`;
    case "deleted":
      return `deleted ${subject}`;
    case "other":
      return `edited ${subject}`;
    case "renamed": {
      const kind = flag !== undefined ? "" : segment !== undefined ? "the segment " : "the environment ";
      return `renamed ${kind}${edit.from} to ${flag ?? segment ?? placed.environment}`;
    }
    case "parts-reordered":
      return "changed the order of flags or environments";
    case "description-edited":
      return `the description of ${subject} changed`;
    case "check-added":
    case "check-edited":
    case "check-removed":
      return `${CHECK_VERBS[edit.kind]} the check ${checkName(edit.config, edit.check)}`;
    case "setting":
      return `the ${edit.name} of ${subject} went from ${valueLabel(edit.before ?? "none")} to ${valueLabel(edit.after ?? "none")}`;
    case "variant-added":
    case "variant-removed":
      return `${edit.kind === "variant-added" ? "added" : "removed"} the variant ${edit.variant.label} ${edit.kind === "variant-added" ? "to" : "from"} ${subject}`;
    case "variant-changed":
      return `${edit.after.name === undefined ? `variant ${edit.after.variantIndex}` : `the variant ${variantName(edit.after)}`} of ${subject} went from ${valueLabel(edit.before.value)} to ${valueLabel(edit.after.value)}`;
    case "variant-renamed":
      return `the variant ${variantName(edit.before)} of ${subject} ${edit.after.name === undefined ? "lost its name" : `is now named ${shorten(edit.after.name)}`}`;
    case "variants-reordered":
      return `the variants of ${subject} were reordered`;
    case "rule-added":
    case "rule-removed":
      return `${subject} ${edit.kind === "rule-added" ? "gained" : "lost"} rule ${edit.ruleIndex} (${describeRule(edit.rule)})`;
    case "rule-edited":
      return `rule ${edit.ruleIndex} of ${subject} was edited (${describeRule(edit.after)})`;
    case "note-edited":
      return `rule ${edit.ruleIndex} of ${subject} has a new note`;
    case "rules-reordered":
      return `the rules of ${subject} were reordered`;
    case "rules-cleared":
      return `${edit.count === 2 ? "both" : `all ${edit.count}`} rules of ${subject} were removed`;
    case "switched": {
      const { whileOff, otherwise } = edit.after;
      const instead = whileOff && whileOff !== otherwise ? `, so everyone gets ${describeDecision(whileOff)}` : "";
      return `the rules of ${subject} were switched ${whileOff ? "off" : "on"}${instead}`;
    }
    case "default-edited":
      return `${subject} went from ${describeDefault(edit.before)} to ${describeDefault(edit.after)}`;
  }
}

/** The environment that a flag was edited in. */
const placeOf = ({ flag, environment }: ConfigEdit) => (flag === undefined ? undefined : environment);

const STARTS_WITH_SUBJECT = ["rule-added", "rule-removed", "default-edited"];

export function describeEdit(placed: ConfigEdit): string {
  const [place, clause] = [placeOf(placed), clauseOf(placed)];
  if (place !== undefined) return `${place}: ${clause}`;
  return placed.flag !== undefined && STARTS_WITH_SUBJECT.includes(placed.edit.kind) ? clause : capitalised(clause);
}

export const changeOf = (placed: ConfigEdit): Change => ({
  ...(placed.flag !== undefined && { feature: placed.flag }),
  sentence: describeEdit(placed),
});

/** The first two edits in one sentence, which names an environment once. */
export function summarise([first, second, ...rest]: ConfigEdit[]): string {
  if (!first || !second) return first ? describeEdit(first) : "";
  const isElsewhere = placeOf(second) !== undefined && placeOf(second) !== placeOf(first);
  const more = rest.length > 0 ? `; and ${plural(rest.length, "more change")}` : "";
  return `${describeEdit(first)}; ${isElsewhere ? describeEdit(second) : clauseOf(second)}${more}`;
}
