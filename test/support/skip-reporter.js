/** Ends a run with one line for each missing thing that made `needing` skip suites. */
export default class SkipReporter {
  onTestRunEnd(files) {
    const skipped = new Map();
    for (const suite of files.flatMap((file) => [...file.children.allSuites()])) {
      const [, missing] = / \(needs (.+)\)$/.exec(suite.name) ?? [];
      if (missing) skipped.set(missing, (skipped.get(missing) ?? 0) + 1);
    }
    for (const [missing, count] of skipped)
      console.log(`Skipped ${count} ${count === 1 ? "suite that needs" : "suites that need"} ${missing}.`);
  }
}
