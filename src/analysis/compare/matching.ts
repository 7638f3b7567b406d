// Which flag of one file is which of another, where a key alone may not say.
import { assertDefined, groupBy, keysOfEither, sameJson, unionOf } from "../../support/records.js";
import type { FlagAddress, FlagFile, Place } from "../model/flag-file.js";

/** A flag's key where no other has it. Otherwise the parts of its place that tell it apart come first: `prod/search`. */
export function namesOf(addresses: readonly FlagAddress[]): string[] {
  const taken = new Set<string>();
  const telling = new Map(
    [...groupBy(addresses, ({ key }) => key)].map(([key, some]) => {
      const parts = unionOf(some.flatMap(({ place }) => Object.keys(place)));
      return [key, parts.filter((part) => some.some(({ place }) => place[part] !== some[0]?.place[part]))];
    }),
  );
  for (const [key, parts] of telling) if (parts.length === 0) taken.add(key);
  return addresses.map(({ key, place }) => {
    const parts = assertDefined(telling.get(key));
    if (parts.length === 0) return key;
    const plain = [...parts.flatMap((part) => place[part] || []), key].join("/");
    let name = plain;
    for (let count = 2; taken.has(name); count++) name = `${plain} (${count})`;
    taken.add(name);
    return name;
  });
}

const addressesIn = (file: FlagFile) =>
  file.flagKeys.map((name) => {
    const { key, place } = file.addressOf?.(name) ?? { key: name, place: {} as Place };
    return { name, key, place };
  });
type Listed = ReturnType<typeof addressesIn>[number];

/** All of one file's flags are in one place, and all of the other's in another, as for staging and production. */
export interface Relocation {
  part: string;
  from: string;
  to: string;
}

export function relocationsOf(before: FlagFile, after: FlagFile): Relocation[] {
  const [was, will] = [addressesIn(before), addressesIn(after)];
  const sharedBy = ([first, ...rest]: Listed[], part: string) =>
    rest.every(({ place }) => place[part] === first?.place[part]) ? first?.place[part] : undefined;
  return Object.keys(was[0]?.place ?? {}).flatMap((part) => {
    const [from, to] = [sharedBy(was, part), sharedBy(will, part)];
    return from === undefined || to === undefined || from === to ? [] : { part, from, to };
  });
}

/** `before` and `after` are its names in each file. */
interface Match extends FlagAddress {
  before: string | undefined;
  after: string | undefined;
}

/** Flags in the very same place pair off first. One whose file does not say where it is then pairs with each that is left. */
function matchesAmong(was: Listed[], will: Listed[], fit: (a: Place, b: Place) => boolean): Match[] {
  const twinIn = (others: Listed[], { place }: Listed) => others.find((other) => sameJson(other.place, place));
  const single = was.filter((flag) => !twinIn(will, flag));
  const matches = will.flatMap((flag): Match[] => {
    const twin = twinIn(was, flag);
    const earlier = twin ? [twin] : single.filter(({ place }) => fit(place, flag.place));
    const { key, name: after } = flag;
    if (earlier.length === 0) return [{ key, place: flag.place, before: undefined, after }];
    return earlier.map(({ name, place }) => ({
      key,
      place: earlier.length > 1 ? place : flag.place,
      before: name,
      after,
    }));
  });
  const gone = single.filter(({ name }) => !matches.some(({ before }) => before === name));
  return [...matches, ...gone.map(({ key, place, name }) => ({ key, place, before: name, after: undefined }))];
}

/** In the order of the later file. `only` is a key, or a flag's name in either file or in the report. */
export function matchFlags(before: FlagFile, after: FlagFile, only?: string): (Match & { name: string })[] {
  const moved = relocationsOf(before, after).map(({ part }) => part);
  const fit = (a: Place, b: Place) =>
    keysOfEither(a, b).every((part) => moved.includes(part) || (a[part] ?? b[part]) === (b[part] ?? a[part]));
  const byKey = (file: FlagFile) => groupBy(addressesIn(file), ({ key }) => key);
  const [was, will] = [byKey(before), byKey(after)];
  const matches = unionOf([...will.keys()], [...was.keys()]).flatMap((key) =>
    matchesAmong(was.get(key) ?? [], will.get(key) ?? [], fit),
  );
  return namesOf(matches)
    .map((name, index) => ({ name, ...assertDefined(matches[index]) }))
    .filter((match) => only === undefined || [match.name, match.key, match.before, match.after].includes(only));
}

/** Whatever picks out some flag. */
export function flagNamesIn(before: FlagFile, after = before): string[] {
  const matches = matchFlags(before, after);
  return unionOf(
    matches.map(({ name }) => name),
    matches.map(({ key }) => key),
    after.flagKeys,
    before.flagKeys,
  );
}

/** All of a file's flags, or those with this name or key. */
export const flagsCalled = (file: FlagFile, only: string | undefined) =>
  matchFlags(file, file, only).map(({ name }) => name);
