import { explain } from "../../../analysis/audience/answers.js";
import type { Flag } from "../../../analysis/config/flags.js";
import { nextChange } from "../../../analysis/explain/next-change.js";
import { describeReason, positionOf } from "../../../analysis/words/reasons.js";
import { wantedLabel } from "../../../analysis/words/sentences.js";
import { bucketRanges } from "../../../engine/buckets.js";
import type { Context, Explanation } from "../../../engine/types.js";
import type { Scalar } from "../../../support/json.js";
import { shorten } from "../../../support/words.js";
import { contextRows } from "../../models/context.js";
import { variantSwatches } from "../../models/rules.js";
import { swatchOf } from "../../models/swatch.js";
import { peersOf } from "../../models/variant-labels.js";
import { urls } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { byNames } from "./by-names.js";
import { flagPath, innerPaths, inputsRead } from "./path.js";
import { describeStep, nextChangeModel, timeIn } from "./timing.js";
import { whatWouldChange } from "./what-would-change.js";

function rulerModel({ bucket, subject, resolution }: Explanation, flag: Flag) {
  if (bucket === undefined || !subject || resolution?.type !== "distribution") return undefined;
  const swatches = variantSwatches(flag.feature.variants, peersOf(flag.feature));
  const ranges = bucketRanges(resolution.distribution).flatMap(({ start, end }, position) =>
    end > start
      ? [
          {
            ...swatches[position],
            weight: (end - start) / 100,
            from: positionOf(start),
            to: positionOf(end - 1),
          },
        ]
      : [],
  );
  return {
    ranges,
    position: positionOf(bucket),
    input: shorten(subject.input),
    isSeeded: flag.linked.seed !== flag.key,
    hashed: `${flag.linked.seed}:${wantedLabel(subject.value)}`,
    byUnusable: subject.byUnusable && shorten(subject.byUnusable),
  };
}

export function explanationModel({ workspace: { config, zone } }: Visit, flag: Flag, context: Context, key: Scalar) {
  const explanation = byNames(config, explain(flag, context, key));
  const next = nextChange(flag, context, key);
  return {
    featureKey: flag.key,
    flagHref: urls.flag(flag.key, flag.environmentKey),
    swatch: swatchOf(explanation),
    fullValue: typeof explanation.variant === "object" && shorten(JSON.stringify(explanation.variant, null, 2), 5000),
    reason: describeReason(explanation),
    step: describeStep(flag, explanation, zone),
    next: nextChangeModel(next, zone),
    ...flagPath(flag, explanation, zone),
    inner: innerPaths(config, flag, explanation, zone),
    ruler: rulerModel(explanation, flag),
    changes: whatWouldChange(explanation, flag, {
      context,
      key,
      wait: next?.outcome && { ...next, when: timeIn(next.at, zone) },
    }),
    context: contextRows(context, inputsRead(explanation)),
  };
}
