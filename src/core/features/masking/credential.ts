/** Where a secret stands in a text, without the name or the marks around it. */
export interface Credential {
  kind: string;
  start: number;
  end: number;
}

export type Finder = (text: string) => Credential[];

/** The pattern's first group, if it has one, is the text before the secret, which stays. */
export const byPattern =
  (kind: string, pattern: RegExp, isSecret: (value: string) => boolean = () => true): Finder =>
  (text) => {
    const found: Credential[] = [];
    pattern.lastIndex = 0;
    for (let match; (match = pattern.exec(text));) {
      const start = match.index + (match[1]?.length ?? 0);
      const end = pattern.lastIndex;
      if (isSecret(text.slice(start, end))) found.push({ kind, start, end });
    }
    return found;
  };
