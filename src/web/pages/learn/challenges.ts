import { flagIn } from "../../../analysis/flags.js";
import { formatJson } from "../../../format/json-format.js";
import { CHALLENGES, type Challenge, flagKeyOf } from "../../../learn/challenges.js";
import { gradeChallenge, type Miss } from "../../../learn/grading.js";
import { PRODUCTION, putLessonFlag } from "../../../learn/lesson-flag.js";
import { inSlices } from "../../../workspace/slices.js";
import { confirmation } from "../../forms/confirmation.js";
import { notFound } from "../../lookup.js";
import { explainLink } from "../../models/people.js";
import { type FlagPreviewModel, flagPreview } from "../../models/preview.js";
import { swatchOf } from "../../models/swatch.js";
import { urls, withQuery } from "../../urls.js";
import { type ModelOf, view } from "../../view.js";
import type { Visit } from "../../visit.js";

interface ChallengeModel {
  challenge: Challenge;
  number: number;
  next: Challenge | undefined;
  isSolved: boolean;
  isPassed: boolean;
  flagHref: string | undefined;
  preview: FlagPreviewModel["preview"] | undefined;
  grade: { checked: number; problems: string[]; misses: ModelOf<typeof missModel>[]; moreMisses: number } | undefined;
}

const CHALLENGE_PAGE = view<ChallengeModel>("pages/challenge");

const MOST_MISSES = 12;

function requireChallenge({ param }: Visit): Challenge {
  const challenge = CHALLENGES.find(({ id }) => id === param("challenge"));
  if (!challenge) throw notFound("challenge", param("challenge"));
  return challenge;
}

/** An unseen user is in no population, so their explanation carries their context. */
function missModel({ user, isUnseen, got, wanted }: Miss, featureKey: string) {
  const href = isUnseen
    ? withQuery("/try", { feature: featureKey, env: PRODUCTION, context: formatJson(user.context) })
    : explainLink(featureKey, PRODUCTION, user.key);
  return { name: user.name, group: user.group, isUnseen, got: swatchOf(got), wanted, href };
}

/** A POST also grades the reader's answer. */
export async function showChallenge(visit: Visit): Promise<void> {
  const { services, workspace, request } = visit;
  const challenge = requireChallenge(visit);
  const featureKey = flagKeyOf(challenge);
  const flag = flagIn(workspace.config, featureKey, PRODUCTION);
  const grade =
    flag && request.method === "POST" ? await inSlices(gradeChallenge(challenge, flag, workspace.demo())) : undefined;
  const isPassed = grade?.problems.length === 0;
  if (isPassed) await services.progress.markSolved(workspace.readerId, challenge.id);
  visit.show(
    CHALLENGE_PAGE({
      challenge,
      number: CHALLENGES.indexOf(challenge) + 1,
      next: CHALLENGES[CHALLENGES.indexOf(challenge) + 1],
      isSolved: (await services.progress.solved(workspace.readerId)).includes(challenge.id),
      isPassed,
      flagHref: flag && urls.flag(featureKey, PRODUCTION),
      preview:
        flag &&
        (await flagPreview(workspace, flag, undefined, { wrong: new Set(grade?.misses.map(({ user }) => user)) })),
      grade: grade && {
        checked: grade.checked,
        problems: grade.problems,
        misses: grade.misses.slice(0, MOST_MISSES).map((miss) => missModel(miss, featureKey)),
        moreMisses: Math.max(0, grade.misses.length - MOST_MISSES),
      },
    }),
  );
}

export function startChallenge(visit: Visit) {
  const challenge = requireChallenge(visit);
  const featureKey = flagKeyOf(challenge);
  return confirmation(visit, {
    title: `Start “${challenge.title}” afresh?`,
    consequence: `The flag ${featureKey} will be set to how the challenge begins, replacing any changes you made to it.`,
    button: "Start",
    note: "Started a challenge",
    whenUnchanged: "The flag is as the challenge begins.",
    edit: putLessonFlag(featureKey, challenge.flag),
    cancel: `/learn/challenges/${challenge.id}`,
    done: urls.flag(featureKey, PRODUCTION),
  });
}
