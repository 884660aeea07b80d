/** The links and tags in a note's text, as its app reads them. */
import { posix } from 'node:path';
import { markdownLines, withoutCodeSpans } from '../../../../../shared/markdown-lines';
import { NOTE_FILE } from '../../../../../shared/note-files';
import { wikiLinksIn } from '../../../../../shared/wiki-links';
import { WIKI_LINK } from '../../note-syntax';
import type { Fields } from '../json-records';
import { nameById, type ParsedNote } from './parsed-note';

export interface NoteLink {
  target: string;
  /** It names a file or an id. Where that is no note of the source, it is no link to a note at all. */
  isAddress?: true;
  type: string;
  context?: string | undefined;
  /** The `[[link]]` in the body that it stands for. The relationship lasts as long as that does. */
  wikiText?: string | undefined;
  /** Counted from the start of the body. */
  line?: number;
}

type Target = Pick<NoteLink, 'target' | 'wikiText' | 'isAddress'>;

const TYPED_LINK =
  /^\s*(?:[-*+]\s+("(?:[^"\\]|\\.)*"|'[^']+'|[\p{L}_][\p{L}\p{N}_-]*):{0,2}|([\p{L}_][\p{L}\p{N}_-]*)::)\s+(\[\[[^[\]]+\]\])(?:\s+\((.*)\))?(?:\s+\^\w+)?\s*$/u;
/** The marker of a task in an outline is no kind of link. */
const TASK_MARKER = /^(?:TODO|DOING|DONE|NOW|LATER|WAITING|CANCELL?ED)$/;
const ADDRESS = /(?<!!)\[[^[\]\n]{0,500}\]\(<?((?:[^()<>\n]|\([^()\n]{0,100}\)){1,1000})>?\)/g;
const ORG_LINK = /\[\[([^[\]\n]{1,500})\](?:\[[^[\]\n]{1,500}\])?\]/g;
/** Joplin's, Simplenote's, Bear's, Org's and Notion's. */
const BY_ID =
  /^(?::\/|simplenote:\/\/note\/|(?:joplin|bear):\/\/x-callback-url\/open-?note\?id=|id:)([\w-]+)|[ /-]([\da-f]{32})(?:\.md|\.html|\?.*)?$/i;
const UUID = String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`;
const BLOCK_REFERENCE = new RegExp(String.raw`\(\((${UUID})\)\)`, 'g');
const BLOCK_ID = new RegExp(String.raw`^[ \t]*(?:id::|:id:)[ \t]+(${UUID})`, 'gim');

const WORD = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_/-]{0,100}`;
const TAG = new RegExp(String.raw`(?<=^|\s)#(?:\[\[([^[\]]{1,100})\]\]|(${WORD}))`, 'gu');
/** Bear's `#two words#`. The sign after a lone letter is that of C#. */
const CLOSED_TAG = /(?<=^|\s)#([\p{L}\p{N}_][^#\n]{0,98}[^#\s])(?<!\s[A-Ga-g])#(?![\p{L}\p{N}])/gu;
const IS_NUMBER_OR_COLOUR = /^(\d+|(?=.*\d)([\da-f]{3}|[\da-f]{6})|f{3}|f{6})$/i;

const targetsIn = (text: string): Target[] =>
  Array.from(text.matchAll(WIKI_LINK), ([written, target = '']) => ({
    target: target.trim(),
    wikiText: wikiLinksIn(written)[0],
  })).filter(({ target }) => target);

function withoutHeading(link: Target): Target[] {
  const target = link.target.replace(/(?<!\\)\/.*/, '').replaceAll('\\/', '/');
  return target ? [{ ...link, target }] : [];
}

function unquotedType(written: string): string {
  if (!written.startsWith('"')) return written.replace(/^'(.*)'$/, '$1');
  try {
    return JSON.parse(written) as string;
  } catch {
    return written.slice(1, -1);
  }
}

export function decodedPath(written: string): string {
  try {
    return decodeURIComponent(written);
  } catch {
    return written;
  }
}

function addressed(written: string): Target[] {
  const address = decodedPath(written.replace(/ "[^"]*"$|#.*|::.*/, ''));
  const [, ofApp, ofNotion] = BY_ID.exec(address) ?? [];
  const id = ofApp ?? ofNotion;
  if (id) return [{ target: nameById(id), isAddress: true }];
  const path = address.replace(/^file:(?!\/\/)/, '');
  return NOTE_FILE.test(path) && !/^[a-z][\w+-]*:/i.test(path) ? [{ target: path, isAddress: true }] : [];
}

const orgTargets = (line: string): Target[] =>
  [...line.matchAll(ORG_LINK)].flatMap(([written, target = '']) => {
    if (/^(?:[a-z][\w+-]*:\S|[.~]{0,2}\/)/.test(target)) return addressed(target);
    return { target, wikiText: wikiLinksIn(written)[0] };
  });

function tagsIn(line: string, hasClosedTags: boolean): string[] {
  const closed = hasClosedTags ? Array.from(line.matchAll(CLOSED_TAG), ([, tag = '']) => tag) : [];
  const open = (closed.length ? line.replace(CLOSED_TAG, ' ') : line).matchAll(TAG);
  return [...closed, ...Array.from(open, ([, linked, word = '']) => linked ?? word)];
}

interface Dialect extends Pick<ParsedNote, 'syntax'> {
  /** Obsidian and Logseq have none. */
  hasClosedTags?: boolean;
}

export function scanBody(
  body: string,
  { syntax, hasClosedTags = false }: Dialect = {},
): { links: NoteLink[]; tags: string[] } {
  const links: NoteLink[] = [];
  const tags = new Set<string>();
  let line = 0;
  const add = (targets: Target[], type = 'links_to', context?: string): void => {
    for (const target of targets) links.push({ ...target, type, context, line });
  };
  for (const [written, isProse] of markdownLines(body)) {
    line++;
    if (!isProse || !/[[#(]/.test(written)) continue;
    const text = withoutCodeSpans(written);
    add(
      Array.from(text.matchAll(BLOCK_REFERENCE), ([, id = '']) => ({
        target: nameById(id),
        isAddress: true,
      })),
    );
    if (syntax === 'org') {
      add(orgTargets(written));
      continue;
    }
    const [, listed, property, typedLink = '', context] = TYPED_LINK.exec(written) ?? [];
    const type = listed ?? property;
    const typed = type && !TASK_MARKER.test(type) ? targetsIn(typedLink) : [];
    add(typed, unquotedType(type ?? ''), context);
    const targets = targetsIn(typed.length ? (context ?? '') : text);
    add(syntax === 'bear' ? targets.flatMap(withoutHeading) : targets);
    for (const [, address = ''] of text.matchAll(ADDRESS)) add(addressed(address));
    for (const tag of syntax === 'untagged' ? [] : tagsIn(text, hasClosedTags))
      if (!IS_NUMBER_OR_COLOUR.test(tag)) tags.add(tag);
  }
  return { links, tags: [...tags] };
}

/** A reference to a block or a headline leads to its note. */
export const namesOfBlocks = (body: string): string[] =>
  Array.from(body.matchAll(BLOCK_ID), ([, id = '']) => nameById(id));

/** One of each. Links that are written in several ways make one relationship, which must not go with one of them. */
export function tiedToText(links: readonly NoteLink[], content: string): NoteLink[] {
  const derived = new Set(wikiLinksIn(content));
  const nameOf = ({ type, target }: NoteLink): string =>
    `${type} ${posix.basename(target).toLowerCase().replace(/\.md$/, '')}`;
  const texts = new Map<string, string | undefined>();
  const distinct = new Map<string, NoteLink>();
  for (const link of links) {
    const name = nameOf(link);
    const text = link.wikiText;
    const isOnlyText =
      text !== undefined && derived.has(text) && (!texts.has(name) || texts.get(name) === text);
    texts.set(name, isOnlyText ? text : undefined);
    const key = `${link.type} ${link.isAddress} ${link.target}`;
    if (!distinct.has(key)) distinct.set(key, link);
  }
  return Array.from(distinct.values(), (link) => ({ ...link, wikiText: texts.get(nameOf(link)) }));
}

/** A property whose value is a link, such as `parent: "[[Plan]]"`, gives a link of that type. */
export function propertyLinks(fields: Fields): NoteLink[] {
  return Object.entries(fields).flatMap(([type, value]) =>
    [value]
      .flat()
      .flatMap((item) =>
        typeof item === 'string'
          ? targetsIn(item).map(({ target }) => ({ target, type: item.startsWith('[[') ? type : 'links_to' }))
          : [],
      ),
  );
}
