import { getOrAdd } from "./records.js";
/** Remembers the result for each argument, for as long as that very object is in use. */
export function memoize<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => getOrAdd(results, key, compute);
}
