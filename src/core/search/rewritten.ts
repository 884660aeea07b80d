/** A text with parts replaced, and the way between places in the two. */
export class Rewritten {
  readonly text: string;
  /** Where each replacement that changed the length ends, before and after. */
  private readonly ends: [before: number, after: number][] = [];

  /** `pattern` is global, and has no groups. */
  constructor(written: string, pattern: RegExp, replace: (match: string) => string) {
    let shift = 0;
    this.text = written.replace(pattern, (match, at: number) => {
      const replacement = replace(match);
      shift += replacement.length - match.length;
      if (replacement.length !== match.length) this.ends.push([at + match.length, at + match.length + shift]);
      return replacement;
    });
  }

  toWritten(at: number): number {
    const [before = 0, after = 0] = this.ends.findLast(([, end]) => end <= at) ?? [];
    return before + at - after;
  }

  fromWritten(at: number): number {
    const index = this.ends.findLastIndex(([end]) => end <= at);
    const [before = 0, after = 0] = this.ends[index] ?? [];
    return Math.min(after + at - before, this.ends[index + 1]?.[1] ?? Infinity);
  }
}
