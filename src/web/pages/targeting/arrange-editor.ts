import { HttpError } from "../../../server/http-error.js";
import { arrangeRules } from "../../../workspace/edits/targeting.js";
import type { Editor } from "../../forms/editor.js";
import { fingerprint } from "../../forms/fingerprint.js";
import { type Form, FormErrors } from "../../forms/form.js";
import { addressOf, chooseEnvironment, requireFlag } from "../../lookup.js";
import { flagPreview } from "../../models/preview.js";
import { urls } from "../../urls.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { rulesModel } from "./model.js";
import { ruleIdentity } from "./rule-identity.js";
import { orderNow } from "./rule-order.js";
import { screenModel } from "./screen.js";

interface Arrangement {
  /** Saved rule indexes, in their drafted order. Undefined if it was drafted for rules that cannot be found again. */
  order: number[] | undefined;
  rulesEnabled: boolean;
}

const ORDER_LOST = "The rules have changed too much to keep your order. Move them again.";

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
  const identities = rules.map(ruleIdentity(flag.feature));
  const seenRules = identities.join(" ");

  function readOrder(form: Form) {
    const order = moved(form.text("order").split(",").filter(Boolean).map(Number), form);
    const seen = form.text("seen-rules");
    // A released form has one fingerprint for the whole list.
    const isCurrent = seen === seenRules || seen === fingerprint(rules.map(fingerprint));
    return isCurrent ? order : orderNow(order, seen.split(" "), identities);
  }

  return {
    initial: () => ({ order: savedOrder, rulesEnabled }),
    read: (form) => ({
      order: readOrder(form),
      // A switch the reader left alone must not undo someone's switching it meanwhile.
      rulesEnabled:
        form.text("seen-switch") === String(form.has("rulesEnabled")) ? rulesEnabled : form.has("rulesEnabled"),
    }),
    edit(values) {
      if (!values.order) throw new FormErrors([{ message: ORDER_LOST }]);
      return arrangeRules(addressOf(flag), values.order, values.rulesEnabled);
    },
    async page(values, proposed) {
      const isDirty = proposed !== undefined && proposed.features[flag.key] !== flag.feature;
      const draft = isDirty ? proposed : undefined;
      const screen = screenModel(workspace, flag);
      return view("pages/targeting", {
        ...screen,
        flag: { ...screen.flag, isLive: !isDirty },
        preview: { ...(await flagPreview(workspace, flag, draft)), isLive: !isDirty },
        targeting: await rulesModel(workspace, flag, draft),
        order: (isDirty && values.order) || savedOrder,
        arranging: { seenRules, seenSwitch: String(rulesEnabled) },
        editing: undefined,
        isDirty,
      });
    },
    done: () => `${urls.flag(flag.key, environmentKey)}#arrangement`,
  };
}
