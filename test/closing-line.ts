/** Ends a run with the one line that CI reads. A file that fails to load counts as a failure. */
export default class ClosingLine {
  onTestRunEnd(modules, unhandledErrors) {
    const states = modules.flatMap((file) =>
      [...file.children.allTests()].map((test) => test.result().state),
    );
    const count = (state) => states.filter((each) => each === state).length;
    const failed =
      count('failed') + unhandledErrors.length + modules.filter((file) => file.errors().length).length;
    const skipped = count('skipped') ? `, ${count('skipped')} skipped` : '';
    process.once('exit', () => console.log(`${count('passed')} passed, ${failed} failed${skipped}`));
  }
}
