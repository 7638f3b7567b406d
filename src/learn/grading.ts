// Grades a challenge by what the reader's flag serves, and not by how it is written. It is tried on the demo users and
// on thousands of generated ones, so that a list of keys fails. Each user must get what the goal wants for them, and
// those whom it leaves to a roll-out must together come near its percentage.
import { outcomesOf } from "../analysis/audience/answers.js";
import type { Population, User } from "../analysis/audience/population.js";
import type { Flag } from "../analysis/config/flags.js";
import { valueLabel } from "../analysis/words/sentences.js";
import type { Config, Outcome } from "../engine/types.js";
import { buildPopulation } from "../population/build.js";
import { demoUsers, TEAM_COMPANY_ID } from "../population/demo.js";
import { generatePopulation } from "../population/generate.js";
import { assertDefined, own, sameJson } from "../support/records.js";
import { plural } from "../support/words.js";
import type { Work } from "../support/work.js";
import { type Challenge, flagsOf, type Goal, type Trial } from "./challenge.js";

/** A hundred more users in each demo company, then 2,000 new companies of two. */
const IN_DEMO_COMPANIES = 1200;
const UNSEEN_USERS = IN_DEMO_COMPANIES + 4000;
/** Percentage points: over three standard deviations at these sizes, so any right split passes. */
const TOLERANCE = 2.5;
const USERS_PER_PAUSE = 100;

export interface Miss {
  user: User;
  /** Not one of the demo users. */
  isUnseen: boolean;
  got: Outcome;
  wanted: string;
}

export interface Grade {
  checked: number;
  problems: string[];
  misses: Miss[];
  /** Where the misses are. */
  trial?: Trial;
}

type Result = Omit<Miss, "wanted">;

let unseen: Population | undefined;

function* unseenUsers(): Work<Population> {
  const known = demoUsers.companies.length;
  unseen ??= yield* generatePopulation(UNSEEN_USERS, {
    firstId: 500_001,
    companyOf: (position) =>
      position < IN_DEMO_COMPANIES ? position % known : known + Math.floor((position - IN_DEMO_COMPANIES) / 2),
  });
  return unseen;
}

/** A reader who signs in as someone@acme.example is at Acme by address but not by company, so either reading is right. */
function isInTwoCompanies({ context }: User): boolean {
  const hasAddressAt = ({ subdomain }: { subdomain: string }) =>
    String(context["user.email"]).endsWith(`${subdomain}.example`);
  return context["user.company.id"] === TEAM_COMPANY_ID && demoUsers.companies.some(hasAddressAt);
}

function gradeRollout({ percent, of }: NonNullable<Goal["rollout"]>, results: Result[], grade: Grade): void {
  const units = new Map<unknown, Result>();
  const split = new Set<unknown>();
  for (const result of results) {
    const unit = of === "companies" ? result.user.context["user.company.id"] : result.user.key;
    const first = units.get(unit) ?? result;
    units.set(unit, first);
    if (sameJson(first.got.variant, result.got.variant)) continue;
    split.add(unit);
    grade.misses.push({ ...result, wanted: `${valueLabel(first.got.variant)}, like ${first.user.name}` });
  }
  if (split.size > 0)
    grade.problems.push(`Colleagues get different variants in ${plural(split.size, "company", "companies")}.`);
  const share = (100 * [...units.values()].filter(({ got }) => got.variant === true).length) / units.size;
  if (Math.abs(share - percent) > TOLERANCE) {
    grade.problems.push(`${share.toFixed(1)}% of the ${of} in the roll-out get true; the goal is ${percent}%.`);
  }
}

function describeMisses(misses: Miss[]): string {
  const unseenCount = misses.filter(({ isUnseen }) => isUnseen).length;
  const others = `${plural(unseenCount, "user")} you have not seen`;
  if (unseenCount === misses.length) return `The demo users are all right, but the wrong variant goes to ${others}.`;
  return `The wrong variant goes to ${plural(misses.length - unseenCount, "demo user")}${unseenCount > 0 ? `, and to ${others}` : ""}.`;
}

function* gradeTrial(trial: Trial, demo: Population): Work<Grade> {
  const results: Result[] = [];
  const hidden = trial.hiddenUsers ? [yield* buildPopulation(trial.hiddenUsers.map((user) => ({ ...user })))] : [];
  for (const population of [demo, yield* unseenUsers(), ...hidden]) {
    const outcomes = yield* outcomesOf(trial.flag, population);
    for (const [position, user] of population.users.entries()) {
      if (!isInTwoCompanies(user))
        results.push({ user, isUnseen: population !== demo, got: assertDefined(outcomes[position]) });
    }
  }
  const grade: Grade = { checked: results.length, problems: [], misses: [], trial };
  const inRollout: Result[] = [];
  for (const [position, result] of results.entries()) {
    // A goal may evaluate another flag.
    if (position % USERS_PER_PAUSE === 0) yield;
    const wanted = trial.wanted(result.user.context, result.user.key);
    const { variant } = result.got;
    if (wanted === undefined && typeof variant === "boolean") inRollout.push(result);
    else if (!sameJson(wanted, variant))
      grade.misses.push({ ...result, wanted: wanted === undefined ? "true or false" : valueLabel(wanted) });
  }
  if (grade.misses.length > 0) {
    grade.problems.push(describeMisses(grade.misses));
  }
  if (trial.rollout && inRollout.length > 0) gradeRollout(trial.rollout, inRollout, grade);
  return grade;
}

/** Looks only at what users receive and what checks catch, so any way of getting there passes. Solved when there are no problems. */
export function* gradeChallenge(challenge: Challenge, flag: Flag, config: Config, demo: Population): Work<Grade> {
  const gone = Object.keys(flagsOf(challenge)).find((key) => !own(config.features, key));
  if (gone) return { checked: 0, misses: [], problems: [`The flag ${gone} is gone. Start afresh to bring it back.`] };
  // These come first, since the list of misses would give away what the check is meant to find.
  const problems = challenge.problemsWithChecks ? yield* challenge.problemsWithChecks(config, flag.at) : [];
  if (problems.length > 0) return { checked: 0, misses: [], problems };
  let grade: Grade | undefined;
  for (const trial of "trials" in challenge ? challenge.trials(flag, config) : [{ ...challenge, flag }]) {
    grade = yield* gradeTrial(trial, demo);
    if (grade.problems.length > 0) return grade;
  }
  const beyond = challenge.problemsBeyondUsers ? yield* challenge.problemsBeyondUsers(flag, config, demo) : [];
  return { ...assertDefined(grade), problems: beyond };
}
