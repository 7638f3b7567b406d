// Any input can hold a list, and then "plan is free" and "plan is pro" can both hold. Such users would drown every
// report, so an input is taken for a list only where something suggests it.
import { OPERATORS } from "../../engine/operators.js";
import type { Test } from "../model/model.js";
import { decisionsIn, dependenciesOf, leavesIn, type Model } from "../model/walk.js";
import { Formulas } from "./formulas.js";
import { type MayHoldList, Solver } from "./solver.js";

const STEPS = 2_000_000;
const ONLY_LOOKS_PLURAL =
  /(ss|us|is|os|ics)$|^(alias|atlas|aws|bias|canvas|dns|gps|has|https|news|saas|series|sms|tls|was)$/;

/** In any style: `groups`, `group_ids`, `groupIDs`, `user.allowList`. */
function isPlural(input: string): boolean {
  const word = /(?:[A-Z]+s|[A-Z]?[a-z]+|[A-Z]+)(?=[^a-zA-Z]*$)/.exec(input.slice(-60))?.[0].toLowerCase() ?? "";
  return /list$|^(children|people|repos)$/.test(word) || (/..s$/.test(word) && !ONLY_LOOKS_PLURAL.test(word));
}

/** `seats` is a number, and `hasOrders` is true or false. */
function isCountedOrSwitched({ like }: Test): boolean {
  const operator = like && OPERATORS[like.operator];
  if (operator?.kind === "range") return operator.scale.name === "number";
  return operator?.kind === "text" && like?.values.every((value) => typeof value === "boolean") === true;
}

/** `isGiven` tells the inputs that are known to hold lists. */
export function listInputsOf(flags: Model[], at: number, isGiven: MayHoldList = () => false): MayHoldList {
  const models = flags.flatMap((flag) => [flag, ...Object.values(dependenciesOf(flag)).flatMap((some) => [...some])]);
  const tests = models.flatMap(leavesIn).filter((leaf) => leaf.kind === "test");
  const inputsOf = (some: Test[]) => some.flatMap(({ inputs }) => inputs);
  const singular = new Set(inputsOf(tests.filter(isCountedOrSwitched)));

  // A rule that nobody with single values can meet was written for a list.
  const solver = new Solver(STEPS);
  const formulas = new Formulas(solver.logic, at, { span: "always" });
  for (const decision of models.flatMap((model) => decisionsIn(model))) {
    for (const { when } of decision.kind === "rules" ? decision.rules : []) {
      const formula = formulas.holds(when);
      if (solver.logic.partsOf(formula)) solver.isEmpty(formula);
    }
  }
  const needed = new Set([...solver.assumed, ...inputsOf(tests.filter(({ readsList }) => readsList))]);
  return (input) => needed.has(input) || isGiven(input) || (isPlural(input) && !singular.has(input));
}
