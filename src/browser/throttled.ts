/**
 * Returns a function that asks for `work` to be done. Runs never overlap and are `pauseMs` apart, and every request
 * is followed by a run that starts after it.
 */
export function throttled(work: () => Promise<void>, pauseMs: number): (options?: { skipsPause: boolean }) => void {
  let isRunning = false;
  let isWanted = false;
  let isUrgent = false;
  let endPause = () => {};

  async function run(): Promise<void> {
    isRunning = true;
    while (isWanted) {
      isWanted = isUrgent = false;
      await work().catch(reportError);
      if (isUrgent) continue;
      await new Promise<void>((resolve) => {
        endPause = resolve;
        setTimeout(resolve, pauseMs);
      });
    }
    isRunning = false;
  }

  return (options) => {
    isWanted = true;
    isUrgent ||= options?.skipsPause ?? false;
    if (!isRunning) void run();
    else if (isUrgent) endPause();
  };
}
