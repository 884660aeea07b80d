/** One note's text as the draft of a memory, with its links. */
import { posix } from 'node:path';
import { MAX_LIST_ITEMS, MAX_NOTE_LENGTH, MAX_SUMMARY_LENGTH } from '../../../../../shared/limits';
import { MARKDOWN_FILE, NOTE_FILE } from '../../../../../shared/note-files';
import { derivedId } from '../../../../kernel/ids';
import type { End, Item, LinkDraft, MemoryDraft, Place } from '../../draft';
import { FieldReader, plainName } from '../field-reader';
import { splitFrontMatter } from '../front-matter';
import type { Fields } from '../json-records';
import { readMemory } from '../memory-fields';
import type { Reading } from '../reading';
import { LINE_END } from '../text-file';
import { isAsExported, unwrapExported } from './exported-note';
import { isInstructionFile } from './instruction-files';
import { namesOfBlocks, propertyLinks, scanBody, tiedToText, type NoteLink } from './links';
import { pageName, withoutScaffolding, withPageProperties } from './logseq';
import { dayInName, fileDates, isOnlyADate, namesOfDay } from './note-dates';
import { isNotionFile, parseNotionPage } from './notion';
import { parseOrg } from './org';
import { nameById, type NoteFile, type Parsed, type ParsedNote } from './parsed-note';

const MAX_LINKS = 10_000;
const JOURNAL_PAGE = /(?:^|\/)journals\/\d{4}_\d\d_\d\d\.\w+$/;

export interface Note {
  draft: MemoryDraft;
  links: { draft: LinkDraft; line?: number | undefined }[];
}

const withoutExtension = (path: string): string => path.normalize('NFC').replace(NOTE_FILE, '');

/** Markdown, plain text or Org. The body is the end of the text, with plain newlines. */
export function parseNote({ path, text, vault }: NoteFile): Parsed {
  const plain = isAsExported(text) ? text : text.replace(LINE_END, '\n');
  const isGraph = vault?.app === 'logseq';
  let note: ParsedNote = /\.org$/i.test(path) ? parseOrg(plain, isGraph) : splitFrontMatter(plain);
  if (note.fields.loci === 1) return note;
  if (isNotionFile(path)) {
    const page = parseNotionPage(path, note.body);
    return { ...note, ...page, fields: { ...page.fields, ...note.fields } };
  }
  if (isInstructionFile(path)) return { ...note, title: path.normalize('NFC') };
  if (vault?.app === 'obsidian') return note;

  if (MARKDOWN_FILE.test(path)) note = withPageProperties(note);
  const day = JOURNAL_PAGE.test(path) ? dayInName(withoutExtension(path), vault) : undefined;
  note.title = day ? namesOfDay(day)[0] : pageName(posix.basename(withoutExtension(path)), isGraph);
  return isGraph || day ? withoutScaffolding(note) : note;
}

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';

/** The note's properties under the names that `readMemory` knows. */
function toRecord(fields: Fields, title: string, content: string): Fields {
  const names = new Map(Object.keys(fields).map((key) => [plainName(key), key]));
  const has = (name: string): boolean => isText(fields[names.get(name) ?? '']);
  const description = fields[names.get('description') ?? ''];
  const renamed: Record<string, string | false> = {
    content: 'front_matter_content',
    description:
      !has('summary') && isText(description) && description.length <= MAX_SUMMARY_LENGTH && 'summary',
    // Joplin's.
    'completed?': 'done',
  };
  const own = Object.entries(fields)
    .filter(([key]) => !renamed.description || plainName(key) !== 'summary')
    .map(([key, value]) => [
      (Object.hasOwn(renamed, plainName(key)) && renamed[plainName(key)]) || key,
      value,
    ]);
  return { ...Object.fromEntries(own), ...(!has('title') && !has('name') && { title }), content } as Fields;
}

/** Obsidian allows `#tag` and `[[link]]` in the lists. */
const bare = (label: string): string => label.replace(/^#/, '').replace(/^\[\[([^|]*).*\]\]$/, '$1');

function toLinkDraft(
  { target, isAddress, type, context, wikiText }: NoteLink,
  from: End,
  { path, vault }: NoteFile,
): LinkDraft {
  const folder = posix.dirname(path.normalize('NFC'));
  const isRelative = isAddress ? !/^(?:\/|id:)/.test(target) : /^\.\.?\//.test(target);
  // Obsidian takes a bare name for a path from the top before it looks for the nearest.
  const isFromTop = target.includes('/') || vault?.app === 'obsidian';
  const exact = isRelative ? posix.join(folder, target) : isFromTop ? target.replace(/^\//, '') : undefined;
  return {
    from,
    to: { by: isAddress ? 'address' : 'name', value: target, near: folder, path: exact },
    type,
    facts: {},
    properties: {
      ...(context && { context: context.slice(0, MAX_NOTE_LENGTH) }),
      ...(wikiText && { metadata: { wiki_link: wikiText } }),
    },
  };
}

function readExported(file: NoteFile, parsed: ParsedNote, reading: Reading, place: Place): Note | undefined {
  const { fields, content, links } = unwrapExported(parsed.fields, parsed.body);
  const note = withoutExtension(file.path);
  const draft = readMemory(
    { title: posix.basename(note), ...fields, content },
    place,
    reading,
    undefined,
    true,
  );
  if (!draft) return undefined;
  const from: End = draft.id === undefined ? { by: 'note', value: note } : { by: 'id', value: draft.id };
  return {
    draft: { ...draft, note, names: [draft.text.title ?? ''], isExported: true },
    links: tiedToText(links, '').map((link) => ({ draft: toLinkDraft(link, from, file) })),
  };
}

/** Undefined, and reported, when it cannot be a memory. */
export function toNote(file: NoteFile, parsed: ParsedNote, reading: Reading, place: Place): Note | undefined {
  const { fields, body, appId, syntax } = parsed;
  for (const remark of parsed.remarks ?? []) reading.warn(place, remark);
  if (fields.loci === 1) return readExported(file, parsed, reading, place);

  const path = file.path.normalize('NFC');
  const stem = posix.basename(withoutExtension(path));
  const title = parsed.title ?? stem;
  const content = body.slice(body.lastIndexOf('\n', body.search(/\S|$/)) + 1).trimEnd();
  const record = toRecord(fields, title, content);
  const draft = reading.dates.asLocal(() => readMemory(record, place, reading, undefined, false));
  if (!draft) return undefined;

  const scanned = scanBody(body, { syntax, hasClosedTags: !file.vault });
  const { properties } = draft;
  const tags = [...new Set([...(properties.tags ?? []).map(bare), ...(parsed.tags ?? []), ...scanned.tags])];
  if (tags.length) properties.tags = tags.slice(0, MAX_LIST_ITEMS);
  properties.source ??= path.slice(-1_000);

  const naming = new FieldReader(fields, place, reading);
  const aliases = (naming.list(['aliases', 'alias']) ?? []).map(bare);
  if (aliases.length) {
    const others = Object.entries(properties.meta ?? {}).filter(([key]) => !/^alias(es)?$/i.test(key));
    properties.meta = { ...Object.fromEntries(others), aliases };
  }
  const day = appId ? undefined : dayInName(withoutExtension(path), file.vault);

  // Two files may differ in their extension alone.
  draft.note = path.replace(MARKDOWN_FILE, '');
  draft.names = [
    draft.text.title ?? naming.text(['title']) ?? title,
    title,
    naming.text(['permalink']) ?? '',
    ...aliases,
    ...(parsed.names ?? []),
    ...(appId ? [nameById(appId)] : []),
    ...(day && isOnlyADate(stem) ? namesOfDay(day) : []),
    ...namesOfBlocks(body),
  ];
  draft.fileDates = fileDates(file, day);
  if (appId && draft.id === undefined)
    Object.assign(draft, { id: derivedId('app', nameById(appId)), hasAppId: true });

  const linesAbove = Math.max(0, file.text.split('\n').length - body.split('\n').length);
  const links = tiedToText([...propertyLinks(fields), ...scanned.links], content);
  if (links.length > MAX_LINKS)
    reading.warn(
      place,
      `Only its first ${MAX_LINKS.toLocaleString('en')} links became relationships. Its text is whole.`,
    );
  const from: End =
    draft.id === undefined ? { by: 'note', value: draft.note } : { by: 'id', value: draft.id };
  return {
    draft,
    links: links
      .slice(0, MAX_LINKS)
      .map((link) => ({ draft: toLinkDraft(link, from, file), line: link.line && link.line + linesAbove })),
  };
}

export function* noteItems(note: Note | undefined, place: Place): Generator<Item> {
  if (!note) return;
  yield { kind: 'memory', place, draft: note.draft };
  for (const { draft, line } of note.links) yield { kind: 'link', place: { line, ...place }, draft };
}
