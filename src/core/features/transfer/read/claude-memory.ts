/** Claude Code's own memory: a note for each, in `projects/PROJECT/memory`. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { isObject } from '../../../../shared/is-object';
import type { MemoryType } from '../../../../shared/memory';
import { derivedId } from '../../../kernel/ids';
import type { Location } from '../../conversations/projects';
import { readLine } from '../../conversations/transcript-lines';
import type { Item } from '../draft';
import { orNone } from '../file-errors';
import { splitFrontMatter } from './front-matter';
import { parseJson } from './json-records';
import { readMemory } from './memory-fields';
import { Reading } from './reading';
import { LINE_END, MAX_RECORD_LENGTH, TextFile } from './text-file';

const MEMORY_FILE = /[\\/]projects[\\/]([^\\/]+)[\\/]memory[\\/](.+)\.md$/;
const TYPES: Record<string, MemoryType> = {
  feedback: 'directive',
  project: 'project',
  user: 'general',
  reference: 'general',
};
/** A line of `MEMORY.md` that only points to another note. */
const INDEX_LINE = /^[ \t]*(?:[-*][ \t]+)?\[[^\]\n]*\]\([^)\n]+\.md\).*\n?/gm;

/** The project's name is its path with dashes, which no ordinary folder's begins with. */
export const isClaudeMemory = (path: string): boolean =>
  /^(?:[A-Za-z]-)?-/.test(MEMORY_FILE.exec(path)?.[1] ?? '');

const dashed = (folder: string): string => folder.replace(/[^A-Za-z\d]/g, '-');

/** The name cannot be turned back into a path, so the folders that exist are tried against it. */
function findFolder(name: string, from = parse(process.cwd()).root): string | undefined {
  if (dashed(from) === name) return from;
  const inside = orNone(() => readdirSync(from)).map((child) => join(from, child));
  return inside
    .filter((path) => `${name}-`.startsWith(`${dashed(path)}-`))
    .map((path) => findFolder(name, path))
    .find(Boolean);
}

function projectOf(folder: string): Location {
  for (const name of orNone(() => readdirSync(folder)).filter((each) => each.endsWith('.jsonl'))) {
    for (const text of new TextFile(join(folder, name), new Reading()).lines()) {
      const line = readLine(parseJson(text));
      if (line?.folder) return { folder: line.folder, repository: line.repository };
    }
  }
  return { folder: findFolder(basename(folder)) ?? basename(folder) };
}

export function* claudeMemoryItems(file: TextFile, reading: Reading): Generator<Item> {
  const [tail = '', projectName = '', stem = ''] = MEMORY_FILE.exec(file.path) ?? [];
  const { fields, body } = splitFrontMatter(file.head(MAX_RECORD_LENGTH).replace(LINE_END, '\n'));
  const content = (stem === 'MEMORY' ? body.replace(INDEX_LINE, '') : body).trim();
  const { name, description, type, modified } = {
    ...(isObject(fields.metadata) && fields.metadata),
    ...fields,
  };
  if (!description && !content.replace(/^#.*/gm, '').trim())
    return reading.leaveOut(file.place.file ?? `${stem}.md`, 'empty');
  reading.tally.records++;
  reading.filesRead++;
  const at = modified ?? statSync(file.path).mtime.toISOString();
  const draft = readMemory(
    {
      id: derivedId('claude-memory', projectName, stem.replaceAll('\\', '/')),
      title: name ?? stem,
      content: content || description,
      summary: content ? description : undefined,
      type: TYPES[String(type)] ?? 'general',
      source: 'Claude Code',
      created_at: at,
      updated_at: at,
    },
    file.place,
    reading,
  );
  const folder = join(file.path.slice(0, -tail.length), 'projects', projectName);
  if (draft)
    yield {
      kind: 'memory',
      place: file.place,
      draft: { ...draft, project: { ...projectOf(folder), isPrivate: true } },
    };
}
