/** Turns a prompt, an error or a path into the memories that clearly bear on it. */
import { stripVTControlCharacters } from 'node:util';
import type { ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import type { RankingAdvice } from '../../search/signals';
import { keywordsOf } from '../../search/words';
import { typedWords } from '../conversations/transcript-lines';
import type { Candidate } from '../recall/candidates';
import { rank } from '../recall/rank';
import { readQuery } from '../recall/recall';
import { ERROR_CODE, withStrongEvidence } from './evidence';

const MAX_QUERY_LENGTH = 1_000;
const MAX_ERROR_LINES = 3;
const MAX_FILES = 10;
const MAX_LINE_LENGTH = 300;
const ERROR_LINE =
  /\b(?:\w*(?:error|exception)|err|fatal|fail(?:s|ed|ure)?|cannot|can't|could not|unable|denied|refused|not found|no such|timed out|panic(?:ked)?|invalid|missing)\b/i;

/** These differ from one run to the next. */
const PASSING = /(?<!\S)[^\s\\/]*[\\/][^\s\\/]*[\\/]\S*|\b0x[\da-f]+\b|\b\d[\d:.,-]*\w{0,2}\b/gi;
/** Any two errors have these in common. */
const SAYS_ONLY_ERROR = /\b(?:error|err|exception|fatal|fail(?:s|ed|ure)?)\b/gi;
const BY_WORDS_ALONE = { weights: { meaning: 0 } };

const errorLinesIn = (output: string): string[] =>
  [
    ...new Set(
      stripVTControlCharacters(output)
        .split('\n')
        .map((line) => line.slice(0, MAX_LINE_LENGTH).trim()),
    ),
  ]
    .filter((line) => ERROR_LINE.test(line) || ERROR_CODE.test(line))
    .slice(0, MAX_ERROR_LINES);

async function search(
  call: Call,
  text: string,
  thumbs: ReadonlyMap<string, number>,
  advice?: RankingAdvice,
): Promise<Candidate[]> {
  if (keywordsOf(text).length === 0) return [];
  const query = { ...(await readQuery(call, { query: text })), advice };
  return withStrongEvidence(await rank(call, query), thumbs);
}

const distinctive = (line: string): string =>
  line.slice(0, MAX_LINE_LENGTH).replace(PASSING, ' ').replace(SAYS_ONLY_ERROR, ' ');

async function searchLines(
  call: Call,
  lines: readonly string[],
  thumbs: ReadonlyMap<string, number>,
): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const line of lines) found.push(...(await search(call, line, thumbs, BY_WORDS_ALONE)));
  return found;
}

export const CUES: Record<
  ParsedInput<'get_reminders'>['cue'],
  (call: Call, about: string, thumbs: ReadonlyMap<string, number>) => Promise<Candidate[]>
> = {
  /** What was pasted comes between the person's own words. */
  async prompt(call, prompt, thumbs) {
    const typed = typedWords(prompt);
    const prose = typed.replace(/```[^]*?(?:```|$)/g, ' ');
    const text =
      prose.length > MAX_QUERY_LENGTH
        ? `${prose.slice(0, MAX_QUERY_LENGTH / 2)} ${prose.slice(-MAX_QUERY_LENGTH / 2)}`
        : prose;
    const pasted = typed.includes('\n') ? await CUES.output(call, typed, thumbs) : [];
    return [...pasted, ...(await search(call, text, thumbs))];
  },

  error(call, output, thumbs) {
    const marked = errorLinesIn(output);
    return searchLines(
      call,
      (marked.length ? marked : output.trim().split('\n').slice(-1)).map(distinctive),
      thumbs,
    );
  },
  output: (call, output, thumbs) => searchLines(call, errorLinesIn(output).map(distinctive), thumbs),
  file: async (call, paths, thumbs) =>
    (await searchLines(call, paths.split('\n', MAX_FILES), thumbs)).filter(({ isAboutFile }) => isAboutFile),
};
