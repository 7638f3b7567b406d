// One limit for all the work that a request can do without, however many parts of a page ask for some.
import { AsyncLocalStorage } from "node:async_hooks";

const budgets = new AsyncLocalStorage<() => boolean>();
let running = 0;

export const isBudgetSpent = () => budgets.getStore()?.() ?? false;

/** The budget is spent after `limitMs` by the clock, or once `isAbandoned`. Inside another budget, that one holds. */
export async function withBudget<Result>(
  limitMs: number,
  isAbandoned: () => boolean,
  run: () => Result,
): Promise<Awaited<Result>> {
  if (budgets.getStore()) return await run();
  const end = performance.now() + limitMs;
  running++;
  try {
    return await budgets.run(() => isAbandoned() || performance.now() > end, run);
  } finally {
    // While it is enabled, it slows every promise in the process.
    if (--running === 0) budgets.disable();
  }
}
