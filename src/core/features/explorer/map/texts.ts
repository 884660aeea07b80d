/** What the map reads of a memory: the start of its text, and what it is labelled with. */
import { stemmer } from '@orama/stemmers/english';
import type { MemoryContext } from '../../../../shared/memory';
import { ownTitle } from '../../../../shared/title';
import type { Database } from '../../../platform/db/database';
import { clause, oneOf } from '../../../platform/db/sql';
import { STOP_WORDS } from '../../../search/english';
import { foreignLanguages } from '../../../search/store-languages';
import { keywordsOf } from '../../../search/words';
import { selectTuples } from '../rows';

const READ_LENGTH = 1_200;
const MAX_LABELS = 12;

export interface MemoryText {
  row: number;
  id: string;
  workspace: string | null;
  /** With its title, unless that was made from its first line. */
  text: string;
  title: string;
  tags: string[];
  entities: string[];
  files: string[];
}

type Tuple = [
  number,
  string,
  string | null,
  string,
  string,
  string[] | null,
  string[] | null,
  MemoryContext['files_involved'] | null,
];

export function readTexts(db: Database, rows: readonly number[]): MemoryText[] {
  const { sql, params } = oneOf('row', rows);
  const few = (labels: string[] | null | undefined): string[] => labels?.slice(0, MAX_LABELS) ?? [];
  return selectTuples<Tuple>(
    db,
    `row, id, workspace, title, substr(content, 1, ${READ_LENGTH}), fields -> '$.tags', fields -> '$.entities',
     fields -> '$.context.files_involved'`,
    clause(`memories WHERE ${sql}`, ...params),
  ).map(([row, id, workspace, title, content, tags, entities, files]) => ({
    row,
    id,
    workspace,
    title,
    text: `${ownTitle({ title, content })}\n${content}`,
    tags: few(tags),
    entities: few(entities),
    files: few(files),
  }));
}

/** Says which words tell nothing, and which are forms of one, in the languages of a store. */
export interface Vocabulary {
  isFiller: (word: string) => boolean;
  stemOf: (word: string) => string;
}

export async function loadVocabulary(db: Database): Promise<Vocabulary> {
  const languages = await Promise.all(
    foreignLanguages(db).map(async (code) => (await import('../../../search/language')).loadLanguage(code)),
  );
  const stems = new Map<string, string>();
  const foreignStem = languages.find(({ stem }) => stem)?.stem ?? String;
  return {
    isFiller: (word) =>
      STOP_WORDS.has(word) || !/\p{L}/u.test(word) || languages.some(({ stopWords }) => stopWords.has(word)),
    stemOf(word) {
      if (!stems.has(word)) stems.set(word, foreignStem(stemmer(word)));
      return stems.get(word) as string;
    },
  };
}

export function stemsOf(
  { text, tags, entities, files }: MemoryText,
  { isFiller, stemOf }: Vocabulary,
): string[] {
  const words = keywordsOf([text, ...tags, ...entities, ...files].join('\n'));
  return [...new Set(words.filter((word) => !isFiller(word)).map(stemOf))];
}

/** The labels that both have, as the first writes them. */
export const sharedLabels = (one: readonly string[], other: readonly string[]): string[] =>
  one.filter((label) => other.some((held) => held.toLowerCase() === label.toLowerCase()));
