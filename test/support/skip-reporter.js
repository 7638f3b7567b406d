/** Ends a run by saying why tests were skipped: a line for each thing that `needing` missed, and one for full size. */
export default class SkipReporter {
  onTestRunEnd(files) {
    const skipped = new Map();
    for (const suite of files.flatMap((file) => [...file.children.allSuites()])) {
      const [, missing] = / \(needs (.+)\)$/.exec(suite.name) ?? [];
      if (missing) skipped.set(missing, (skipped.get(missing) ?? 0) + 1);
    }
    for (const [missing, count] of skipped)
      console.log(`Skipped ${count} ${count === 1 ? "suite that needs" : "suites that need"} ${missing}.`);
    const fullSize = files
      .flatMap((file) => [...file.children.allTests()])
      .filter(({ tags }) => tags.includes("full-size"));
    if (fullSize.length > 0 && fullSize.every((test) => test.result().state === "skipped"))
      console.log(`Skipped ${fullSize.length} full-size tests, which \`npm run test:full-size\` runs.`);
  }
}
