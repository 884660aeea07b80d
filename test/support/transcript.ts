/** Transcripts as Claude Code writes them. Free of vitest, so that benchmarks can use it. */

export const transcriptLine = (fields: object): string =>
  `${JSON.stringify({ uuid: crypto.randomUUID(), ...fields })}\n`;

/** The person and the model speak in turn. */
export const turnAt = (index: number, content: string) => ({
  type: index % 2 ? 'assistant' : 'user',
  message: { content },
});
