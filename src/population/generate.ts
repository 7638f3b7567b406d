import type { Population } from "../analysis/audience/population.js";
import { Buckets } from "../engine/buckets.js";
import type { Context } from "../engine/types.js";
import { DAY_MS } from "../support/durations.js";
import { assertDefined } from "../support/records.js";
import { mapWork, type Work } from "../support/work.js";
import { buildPopulation } from "./build.js";
import { type Company, contextOf, demoUsers } from "./demo.js";

const FIRST_COMPANY_ID = 101;

interface Layout {
  firstId: number;
  /** The position of a user's company, from the position of the user. */
  companyOf(position: number): number;
}

const COMPANIES_OF_TWELVE: Layout = { firstId: 1001, companyOf: (position) => Math.floor(position / 12) };

const people = demoUsers.companies.flatMap(({ users }) => users);

/** A fixed stand-in for chance: a number below `range` that depends only on the trait and the id. */
const roll = (trait: string, id: number, range: number) => new Buckets(`generate.${trait}`).of(id) % range;
const borrow = (trait: string, id: number) => assertDefined(people[roll(trait, id, people.length)]);

/** The demo companies come first, so that the demo rules still catch someone. */
function companyAt(position: number): Company {
  const id = FIRST_COMPANY_ID + position;
  const name = `${borrow("company", id).name.split(" ").at(-1)} ${id}`;
  const rank = roll("rank", id, 100);
  return (
    demoUsers.companies[position] ?? {
      id,
      name,
      subdomain: slug(name, "-"),
      fortune100: rank < 8,
      fortune500: rank < 25,
      seats: 3 + Math.floor(roll("seats", id, 100) ** 2 / (rank < 25 ? 2 : 20)),
    }
  );
}

function slug(name: string, separator: string): string {
  return name
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^a-z\d ]/g, "")
    .replaceAll(" ", separator);
}

function userAt(position: number, { firstId, companyOf }: Layout): Context {
  const id = firstId + position;
  const company = companyAt(companyOf(position));
  const name = `${borrow("first", id).name.split(" ")[0]} ${borrow("last", id).name.split(" ").at(-1)}`;
  const person = {
    id,
    name,
    email: `${slug(name, ".")}${id}@${company.subdomain}.example`,
    role: borrow("role", id).role,
    betaTester: borrow("beta", id).betaTester,
    influencer: borrow("influencer", id).influencer,
    appVersion: `${3 + roll("major", id, 3)}.${roll("minor", id, 14)}.${roll("patch", id, 4)}`,
    signedUp: new Date(Date.UTC(2022, 0, 1) + roll("signedUp", id, 1650) * DAY_MS).toISOString().slice(0, 10),
    tags: borrow("tags", id).tags,
  };
  return contextOf(person, company);
}

/** Made-up users with the demo users' inputs. The same on every install; a larger size only adds users. */
export function* generatePopulation(size: number, layout = COMPANIES_OF_TWELVE): Work<Population> {
  return yield* buildPopulation(yield* mapWork(new Array(size).keys(), (position) => userAt(position, layout)));
}
