// Which of a JSON file's lists holds the users. Each list is ranked by its name and fields. From the deepest up, the
// best lists are then set against the list that holds them. If more than one is left, the reader chooses.

import { FileError } from "../../encoding/errors.js";
import { isRecord } from "../../support/records.js";
import { listWords, plural, quote } from "../../support/words.js";
import type { Question } from "../choices.js";
import {
  fieldsOf,
  hasGoodsField,
  hasKey,
  hasPersonalField,
  isContainerName,
  isEnvelopeField,
  isPagingField,
  isPeopleName,
} from "./field-names.js";
import type { JsonList } from "./find-lists.js";

const TOP_LEVEL = ".";
const MOST_OPTIONS = 30;

/** How surely a list holds users, going by its name and its fields. */
const RANK = { aside: 0, other: 1, likely: 2, named: 3 };

const pathOf = ({ path }: JsonList) => path.join(".") || TOP_LEVEL;
const holdsObjects = ({ entries }: JsonList) => entries.some(isRecord);
/** `data.users.edges` is called "users", and `data.items` has no name of its own. */
const nameOf = ({ path }: JsonList) => path.findLast((name) => !isContainerName(name));

function rankOf(list: JsonList): number {
  const name = nameOf(list);
  const fields = fieldsOf(list.entries);
  if (list.path.some(isEnvelopeField) && !isPeopleName(name ?? "")) return RANK.aside;
  if (isPeopleName(name ?? "")) return list.path.some(isEnvelopeField) ? RANK.other : RANK.named;
  if (hasGoodsField(fields)) return RANK.other;
  return name === undefined || hasPersonalField(fields) ? RANK.likely : RANK.other;
}

/** Whether the users are the entries of `outer`, or those of the list inside them, or could be either. */
function whichHoldsUsers(outer: JsonList, inner: JsonList): "outer" | "inner" | "either" {
  const rank = rankOf(inner);
  const fields = fieldsOf(outer.entries);
  const isOne = outer.entries.length === 1;
  const isPage = fields.some((name) => isPagingField(name.split(".")[0] ?? ""));
  const content = fields.filter((name) => name !== "id" && !name.split(".").some(isEnvelopeField));
  if (rank === RANK.aside) return "outer";
  if (content.length === 0 && !hasKey(fields)) return "inner";
  if (rankOf(outer) === RANK.named) return "outer";
  if (!holdsObjects(inner)) return isOne && (content.length === 0 || !hasKey(fields)) ? "inner" : "outer";
  if (hasPersonalField(fields) || fields.includes("key")) {
    if (isOne && nameOf(inner) === "users") return "inner";
    return isOne && rank === RANK.named ? "either" : "outer";
  }
  if (rank === RANK.named) {
    const couldBeUsers = hasKey(fields) && content.length > 0 && rankOf(outer) === RANK.likely;
    // `team.members` belongs to something that the user has.
    const isRemote = inner.path.slice(outer.path.length).filter((name) => !isContainerName(name)).length > 1;
    if (couldBeUsers && isRemote) return isOne ? "either" : "outer";
    return isOne || isPage || !couldBeUsers ? "inner" : "either";
  }
  if (rank === RANK.other) {
    if (hasKey(fields) || (!isOne && !isPage)) return "outer";
    return fields.includes("name") && !isPage ? "either" : "inner";
  }
  if (isPage && (isOne || !hasKey(fields) || content.length === 0)) return "inner";
  if (!hasKey(fields)) return isOne ? "inner" : "either";
  if (content.length === 0) return isOne ? "inner" : "either";
  if (!isOne) return "outer";
  const innerFields = fieldsOf(inner.entries);
  const holdsPeople = hasPersonalField(innerFields) || innerFields.includes("key") || inner.path.at(-1) !== "items";
  return nameOf(inner) === undefined && holdsPeople ? "inner" : "either";
}

/** The lists at or below `list` that could well be the users. */
function plausibleIn(list: JsonList): JsonList[] {
  const found = list.inner
    .flatMap(plausibleIn)
    .filter((inner) => holdsObjects(inner) || rankOf(inner) >= RANK.likely)
    // An empty list counts only when nothing like it holds anyone.
    .map((inner) => ({ inner, score: rankOf(inner) - (holdsObjects(inner) ? 0 : 0.5) }));
  const top = found.reduce((most, { score }) => Math.max(most, score), 0);
  const best = found.filter(({ score }) => score === top).slice(0, MOST_OPTIONS);
  const verdicts = best.map(({ inner }) => ({ inner, verdict: whichHoldsUsers(list, inner) }));
  const inside = verdicts.filter(({ verdict }) => verdict !== "outer").map(({ inner }) => inner);
  return verdicts.some(({ verdict }) => verdict === "inner") ? inside : [list, ...inside];
}

const everyList = (list: JsonList): JsonList[] => [list, ...list.inner.flatMap(everyList)];

/** Takes a path as jq or JSONPath would write it too, and `data.users` for `data.users.edges`. */
function listAt(lists: JsonList[], wanted: string): JsonList {
  const path = wanted.replace(/\[\*?\]/g, "").replace(/^\$?\.?/, "") || TOP_LEVEL;
  const isJustBelow = (list: JsonList) =>
    pathOf(list).startsWith(`${path}.`) &&
    pathOf(list)
      .slice(path.length + 1)
      .split(".")
      .every(isContainerName);
  const list = lists.find((other) => [wanted, path].includes(pathOf(other))) ?? lists.find(isJustBelow);
  if (list) return list;
  const known = lists.filter(holdsObjects).map((other) => quote(pathOf(other)));
  throw new FileError(`There is no list at ${quote(wanted)}. Choose ${listWords(known, "or", 12)}.`);
}

const sizeOf = ({ entries, count = entries.length }: JsonList) => plural(count, "entry", "entries");

function notesOn(list: JsonList, hasOtherLists: boolean): string[] {
  const isTop = list.path.length === 0;
  const notes = [
    !isTop && `The users were taken from ${quote(pathOf(list))} (${sizeOf(list)}); the rest of the file was skipped.`,
    isTop &&
      hasOtherLists &&
      list.entries.length === 1 &&
      "The file was read as one user, and its lists as that user's.",
    list.isKeyed && "The users are listed by name, so each name was read as that user's id.",
    list.wrapper !== undefined && `Each user's fields were taken out of ${quote(list.wrapper)}.`,
  ];
  return notes.filter((note) => note !== false);
}

/** There is no `list` when the reader has to choose. */
export function chooseList(
  top: JsonList,
  wanted: string | undefined,
): { list: JsonList | undefined; notes: string[]; questions: Question[] } {
  const all = everyList(top);
  const plausible = plausibleIn(top);
  const list = wanted !== undefined ? listAt(all, wanted) : plausible.length === 1 ? plausible[0] : undefined;
  const others = all.filter((other) => holdsObjects(other) && (other !== top || hasKey(fieldsOf(top.entries))));
  const offered = [...new Set([...(list ? [list] : []), ...plausible, ...others])].slice(0, MOST_OPTIONS);
  const question: Question = {
    topic: "list",
    column: "",
    message: "The file has more than one list that could hold the users.",
    options: offered.map((option) => ({
      value: pathOf(option),
      label: `${option === top ? "The top level" : pathOf(option)} (${sizeOf(option)})`,
    })),
    answer: list && pathOf(list),
  };
  const hasOtherLists = offered.length > 1;
  return { list, notes: list ? notesOn(list, hasOtherLists) : [], questions: hasOtherLists ? [question] : [] };
}
