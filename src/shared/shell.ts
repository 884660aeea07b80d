/** For a command that is shown to be copied. What would need more than quotes is left out of the word. */
export const quoteForShell = (word: string): string =>
  /^[\w@%+=:,./][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replace(/['`\p{Cc}]/gu, '')}'`;
