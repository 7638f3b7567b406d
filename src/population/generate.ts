import type { Population } from "../analysis/audience/population.js";
import { Buckets } from "../engine/buckets.js";
import type { Context } from "../engine/types.js";
import { DAY_MS } from "../support/durations.js";
import { assertDefined, getOrAdd } from "../support/records.js";
import type { Work } from "../support/work.js";
import { buildPopulation } from "./build.js";
import { type Company, contextOf, demoUsers, type Person } from "./demo.js";

const FIRST_COMPANY_ID = 101;
const USERS_PER_PAUSE = 100;

interface Layout {
  firstId: number;
  /** The position of a user's company, from the position of the user. */
  companyOf(position: number): number;
}

const COMPANIES_OF_TWELVE: Layout = { firstId: 1001, companyOf: (position) => Math.floor(position / 12) };

const slug = (word: string) =>
  word
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");

/** The demo users, from whom each trait of a generated user is borrowed. */
const people = demoUsers.companies.flatMap(({ users }) =>
  users.map((user) => {
    const [first = "", last = ""] = [user.name.split(" ")[0], user.name.split(" ").at(-1)];
    return { ...user, first, last, firstSlug: slug(first), lastSlug: slug(last) };
  }),
);

const hashes = new Map<string, Buckets>();

/** A fixed stand-in for chance: a number below `range` that depends only on the trait and the id. */
function roll(trait: string, id: string, range: number): number {
  return getOrAdd(hashes, trait, () => new Buckets(`generate.${trait}`)).of(id) % range;
}

const borrow = (trait: string, id: string) => assertDefined(people[roll(trait, id, people.length)]);

function madeUpCompany(id: number): Company {
  const key = String(id);
  const { last, lastSlug } = borrow("company", key);
  const rank = roll("rank", key, 100);
  return {
    id,
    name: `${last} ${id}`,
    subdomain: `${lastSlug}-${id}`,
    fortune100: rank < 8,
    fortune500: rank < 25,
    seats: 3 + Math.floor(roll("seats", key, 100) ** 2 / (rank < 25 ? 2 : 20)),
  };
}

function madeUpPerson(id: number, { subdomain }: Company): Person {
  const key = String(id);
  const { first, firstSlug } = borrow("first", key);
  const { last, lastSlug } = borrow("last", key);
  return {
    id,
    name: `${first} ${last}`,
    // Joining makes one flat string, which every rule reads faster than the chain of parts that a template makes.
    email: [firstSlug, ".", lastSlug, id, "@", subdomain, ".example"].join(""),
    role: borrow("role", key).role,
    betaTester: borrow("beta", key).betaTester,
    influencer: borrow("influencer", key).influencer,
    appVersion: `${3 + roll("major", key, 3)}.${roll("minor", key, 14)}.${roll("patch", key, 4)}`,
    signedUp: new Date(Date.UTC(2022, 0, 1) + roll("signedUp", key, 1650) * DAY_MS).toISOString().slice(0, 10),
    tags: borrow("tags", key).tags,
  };
}

/** Made-up users with the demo users' inputs. The same on every install; a larger size only adds users. */
export function* generatePopulation(size: number, { firstId, companyOf } = COMPANIES_OF_TWELVE): Work<Population> {
  // The demo companies come first, so that the demo rules still catch someone.
  const companies = new Map<number, Company>(demoUsers.companies.entries());
  const contexts: Context[] = [];
  for (let position = 0; position < size; position++) {
    if (position % USERS_PER_PAUSE === 0) yield;
    const company = getOrAdd(companies, companyOf(position), (nth) => madeUpCompany(FIRST_COMPANY_ID + nth));
    contexts.push(contextOf(madeUpPerson(firstId + position, company), company));
  }
  return yield* buildPopulation(contexts);
}
