// Which rule a request is about, although the rules may have moved since its page was drawn.

import type { Flag } from "../../../analysis/config/flags.js";
import type { Rule } from "../../../engine/types.js";
import { findAgain, fingerprint } from "../../forms/fingerprint.js";
import { notFound } from "../../lookup.js";
import { urls } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { anchorOf, type OpenEditor } from "./screen.js";

interface Placed {
  place: Omit<OpenEditor, "resolution" | "rule">;
  startsAs?: Rule;
}

export const ORPHANED = "The rule you were editing has been changed or deleted. Saving will add this as a new rule.";

/** The rule that the form was opened for, wherever it is now. Index 0 if it has since been changed or deleted. */
export function locateRule({ param, form, query }: Visit, { targeting: { rules } }: Flag) {
  const seen = form.text("seen-rule") || query("seen");
  const ruleIndex = findAgain(rules.map(fingerprint), Number(param("rule")), seen);
  const rule = rules[ruleIndex - 1];
  return { ruleIndex, rule, seenRule: rule ? fingerprint(rule) : "" };
}

/** The rule that a new one is a copy of, wherever it is now. */
function locateOriginal({ form, query }: Visit, { targeting: { rules } }: Flag) {
  const asked = form.text("copy") || query("copy");
  const seen = form.text("seen-original") || query("seen");
  const ruleIndex = asked ? findAgain(rules.map(fingerprint), Number(asked), seen) : 0;
  const rule = rules[ruleIndex - 1];
  if (!rule && query("copy")) throw notFound("rule", asked);
  return rule && { ruleIndex, rule };
}

/** Where a rule's editor stands: in the place of its rule, after the rule it copies, or after them all. */
export function placeEditor(visit: Visit, flag: Flag): Placed {
  const base = `${urls.targeting(flag.key, flag.environmentKey)}/rules`;
  const last = {
    title: "New rule",
    action: `${base}/new`,
    ruleIndex: flag.targeting.rules.length + 1,
    isNew: true,
    opener: "add-rule",
    origin: "add-rule",
    hidden: {},
    warning: "",
  };
  if (visit.param("rule") === "new") {
    const original = locateOriginal(visit, flag);
    if (!original) return { place: last };
    const { rule, ruleIndex } = original;
    const place = {
      ...last,
      title: `Copy of rule ${ruleIndex}`,
      ruleIndex: ruleIndex + 1,
      opener: `duplicate-${ruleIndex}`,
      origin: anchorOf(ruleIndex),
      hidden: { copy: String(ruleIndex), "seen-original": fingerprint(rule) },
    };
    return { place, startsAs: rule };
  }
  const { rule, ruleIndex, seenRule } = locateRule(visit, flag);
  if (!rule && !visit.form.has("seen-rule")) throw notFound("rule", visit.param("rule"));
  if (!rule) return { place: { ...last, warning: ORPHANED } };
  const place = {
    title: `Rule ${ruleIndex}`,
    action: `${base}/${ruleIndex}`,
    ruleIndex,
    isNew: false,
    opener: `edit-${ruleIndex}`,
    origin: anchorOf(ruleIndex),
    hidden: { "seen-rule": seenRule },
    warning: "",
  };
  return { place, startsAs: rule };
}
