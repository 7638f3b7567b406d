import { CHALLENGES, flagKeyOf } from "./challenges.js";
import { WALKTHROUGH_FLAG } from "./steps.js";

const KEYS = new Set([WALKTHROUGH_FLAG, ...CHALLENGES.map(flagKeyOf)]);

/** A lesson's flag is drawn on the demo users, whichever users the reader has chosen. */
export const isLessonFlag = (featureKey: string) => KEYS.has(featureKey);
