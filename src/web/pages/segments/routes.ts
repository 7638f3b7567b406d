import type { Router } from "express";
import { segmentFindings } from "../../../analysis/findings/findings.js";
import { describeConditions } from "../../../analysis/words/sentences.js";
import type { Services } from "../../../server/services.js";
import { plural, shorten } from "../../../support/words.js";
import { segmentExample } from "../../../workspace/edits/examples.js";
import {
  changeSegment,
  createSegment,
  deleteSegment,
  extractSegment,
  renameSegment,
} from "../../../workspace/edits/segments.js";
import { confirmation } from "../../forms/confirmation.js";
import { type Editor, editorRoute } from "../../forms/editor.js";
import type { Form } from "../../forms/form.js";
import { SavedFields } from "../../forms/staleness.js";
import { addressOf, requireFlag, requireNumbered } from "../../lookup.js";
import { segmentUses } from "../../models/dependencies.js";
import { findingModel } from "../../models/findings.js";
import { unlessTooMuchWork } from "../../models/preview.js";
import { urls } from "../../urls.js";
import { view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { ruleIdentity } from "../targeting/rule-identity.js";
import { memberCounts } from "./members.js";
import { deleteSegmentRule, segmentRuleEditor } from "./rule-editors.js";
import { requireSegment, segmentScreen } from "./screen.js";

interface Details {
  key: string;
  description: string;
}

const LIST = "/segments";

const BLANK: Details = { key: "", description: "" };
const readDetails = (form: Form): Details => ({ key: form.trimmed("key"), description: form.trimmed("description") });

async function listModel({ workspace: { config, population } }: Visit) {
  const counts = await unlessTooMuchWork(memberCounts(config, population));
  return Object.entries(config.segments ?? {}).map(([key, { description }]) => ({
    key,
    href: urls.segment(key),
    description: shorten(description, 300),
    members: counts?.get(key),
    total: population.users.length,
    uses: segmentUses(config, key, 3),
    findings: segmentFindings(config, key, population)
      .slice(0, 3)
      .map((finding) => findingModel(finding)),
  }));
}

function listAndAdd(visit: Visit): Editor<Details> {
  return {
    initial: () => BLANK,
    read: readDetails,
    edit: ({ key, description }) => createSegment(key, { description, rules: [] }),
    page: async (values) => view("pages/segments", { values, segments: await listModel(visit) }),
    done: ({ key }) => urls.segment(key),
  };
}

function addExample(visit: Visit) {
  const { segment, flag, edit } = segmentExample(visit.workspace.config, visit.workspace.population);
  return confirmation(visit, {
    title: "Add an example of a segment?",
    consequence: `This adds the segment ${segment}, and the flag ${flag} that uses it.`,
    button: "Add an example",
    edit,
    cancel: LIST,
    done: urls.segment(segment),
  });
}

function editDetails(visit: Visit): Editor<Details> {
  const { key, href, description } = requireSegment(visit);
  const savedFields = new SavedFields({ description: [description] });
  return {
    savedFields,
    initial: () => ({ key, description }),
    read: (form) => ({ ...readDetails(form), ...(savedFields.isUntouched(form, "description") && { description }) }),
    edit: (values) => (config) =>
      renameSegment(key, values.key)(changeSegment(key, () => ({ description: values.description }))(config)),
    page: (values) =>
      view("pages/segment-details", {
        title: `Rename or describe ${key}`,
        lead: "Rules that name this segment follow a new key, so nobody moves.",
        button: "Save",
        back: { label: key, href },
        seenRule: "",
        values,
      }),
    done: (values) => urls.segment(values.key),
  };
}

function remove(visit: Visit) {
  const { key, href, rules } = requireSegment(visit);
  return confirmation(visit, {
    title: `Delete the segment ${key}?`,
    consequence: `It will go, with its ${plural(rules.length, "rule")}.`,
    button: "Delete segment",
    isDestructive: true,
    edit: deleteSegment(key),
    cancel: href,
    done: LIST,
  });
}

function makeFromRule(visit: Visit): Editor<Details> {
  const flag = requireFlag(visit);
  const {
    item: rule,
    index: ruleIndex,
    seen: seenRule,
  } = requireNumbered(visit, "rule", flag.targeting.rules, ruleIdentity(flag.feature));
  const href = `${urls.flag(flag.key, flag.environmentKey)}#rule-${ruleIndex}`;
  return {
    initial: () => ({ ...BLANK, description: rule.description ?? "" }),
    read: readDetails,
    edit: ({ key, description }) => extractSegment(addressOf(flag), ruleIndex, key, description),
    page: (values) =>
      view("pages/segment-details", {
        title: `Make a segment from rule ${ruleIndex}`,
        lead: `The rule holds if ${describeConditions(rule)}. Its conditions, except any on flags, move to a segment that other flags can use. The rule then names the segment, so nobody moves.`,
        button: "Make segment",
        back: { label: flag.key, href },
        seenRule,
        values,
      }),
    done: () => href,
  };
}

// Nothing fixed lives at /segments/…, where it would hide a segment of that name.
export function segmentRoutes(router: Router, services: Services): void {
  const base = `${LIST}/:segment`;
  editorRoute(router, services, LIST, listAndAdd);
  editorRoute(router, services, "/segment-example", addExample);
  router.get(
    base,
    page(services, async (visit) => visit.show(await segmentScreen(visit))),
  );
  editorRoute(router, services, `${base}/edit`, editDetails);
  editorRoute(router, services, `${base}/delete`, remove);
  editorRoute(router, services, `${base}/rules/:rule`, segmentRuleEditor);
  editorRoute(router, services, `${base}/rules/:rule/delete`, deleteSegmentRule);
  editorRoute(router, services, "/features/:feature/in/:environment/rules/:rule/segment", makeFromRule);
}
