import { HttpError } from "../../../server/http-error.js";
import { arrangeRules } from "../../../workspace/edits/targeting.js";
import type { Editor } from "../../forms/editor.js";
import { fingerprint } from "../../forms/fingerprint.js";
import type { Form } from "../../forms/form.js";
import { addressOf, chooseEnvironment, requireFlag } from "../../lookup.js";
import { flagPreview } from "../../models/preview.js";
import { urls } from "../../urls.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { rulesModel } from "./model.js";
import { screenModel } from "./screen.js";

interface Arrangement {
  /** Saved rule indexes, in their drafted order. */
  order: number[];
  rulesEnabled: boolean;
}

function moved(order: number[], form: Form): number[] {
  const upper = form.target("up") > 0 ? form.target("up") - 1 : form.target("down");
  const [first, second] = [order[upper], order[upper + 1]];
  return first === undefined || second === undefined ? order : order.toSpliced(upper, 2, second, first);
}

/** The targeting page itself: a draft of the rules' order and their switch. */
export function arrangeEditor(visit: Visit): Editor<Arrangement> {
  const { workspace, request, query } = visit;
  const environmentKey =
    (request.method === "POST" && query("env")) || chooseEnvironment(workspace.config, query("env"));
  if (environmentKey === "")
    throw new HttpError(404, "This config has no environments. Add one on the Environments page.");
  const flag = requireFlag(visit, environmentKey);
  const { rules, rulesEnabled } = flag.targeting;
  const savedOrder = rules.map((_, position) => position + 1);
  const seenRules = fingerprint(rules.map(fingerprint));
  return {
    initial: () => ({ order: savedOrder, rulesEnabled }),
    read: (form) => ({
      // An order drafted for other rules means nothing for these.
      order:
        form.text("seen-rules") === seenRules
          ? moved(form.text("order").split(",").filter(Boolean).map(Number), form)
          : savedOrder,
      // A switch the reader left alone must not undo someone's switching it meanwhile.
      rulesEnabled:
        form.text("seen-switch") === String(form.has("rulesEnabled")) ? rulesEnabled : form.has("rulesEnabled"),
    }),
    edit: (values) => arrangeRules(addressOf(flag), values.order, values.rulesEnabled),
    async page(values, proposed) {
      const isDirty = proposed !== undefined && proposed.features[flag.key] !== flag.feature;
      const draft = isDirty ? proposed : undefined;
      const screen = screenModel(workspace, flag);
      return view("pages/targeting", {
        ...screen,
        flag: { ...screen.flag, isLive: !isDirty },
        targeting: await rulesModel(workspace, flag, draft),
        preview: { ...(await flagPreview(workspace, flag, draft)), isLive: !isDirty },
        order: isDirty ? values.order : savedOrder,
        arranging: { seenRules, seenSwitch: String(rulesEnabled) },
        editing: undefined,
        isDirty,
      });
    },
    done: () => `${urls.flag(flag.key, environmentKey)}#arrangement`,
  };
}
