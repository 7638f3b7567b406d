import { listWords } from "../../support/words.js";
import type { Shortfall } from "../solver/search.js";
import { describeCondition } from "./sentences.js";

/** What a search for example users could not do, as sentences. */
export function describeShortfall({ isCutShort, unmet }: Shortfall): string[] {
  return [
    ...(isCutShort ? ["The search for example users was cut short at its limit, so it may have missed someone."] : []),
    ...(unmet.length > 0
      ? [`No example value could be made for: ${listWords(unmet.map(describeCondition), "and", 5)}.`]
      : []),
  ];
}
