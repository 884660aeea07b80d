/** A flat folder of notes, in which every link names a file. Obsidian and basic-memory both read it. */
import { posix } from 'node:path';
import { stringify } from 'yaml';
import { markdownLines } from '../../../../shared/markdown-lines';
import type { Memory } from '../../../../shared/memory';
import type { Relationship } from '../../../../shared/relationship';
import { withoutDefaults } from '../../../platform/db/defaults';
import { MEMORY_DEFAULTS } from '../../../model/memory/fields';
import { linkName } from '../../../../shared/wiki-links';
import { RELATIONS_MARK, WIKI_LINK } from '../note-syntax';
import type { Selection } from './selection';
import { uniqueNamer } from './unique-names';

const MAX_NAME_BYTES = 120;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;

export interface NamedText {
  name: string;
  text: string;
}

/** One file name that every system takes, and that can stand in a `[[link]]`. */
export function safeName(title: string): string {
  const clean = title
    .normalize('NFC')
    .replace(/[\p{Cc}\p{Cs}\p{Cn}\p{Bidi_Control}\s/\\:*?"<>|#^[\]`%]+|\.{2,}/gu, ' ');
  const { read } = new TextEncoder().encodeInto(clean.replace(/^[ .]+/, ''), new Uint8Array(MAX_NAME_BYTES));
  const name = clean
    .replace(/^[ .]+/, '')
    .slice(0, read)
    .replace(/[ .]+$/, '')
    .replace(/ +/g, ' ');
  // A link to a name that ends like a file would be taken for that file.
  return (
    name
      .replace(WINDOWS_DEVICE, '$1_')
      .replace(
        /\.(md|markdown|png|jpe?g|gif|svg|webp|avif|bmp|pdf|mp[34]|m4a|wav|ogg|webm|mov|canvas|base)$/i,
        ' $1',
      ) || 'Untitled'
  );
}

/** Points the text's own `[[links]]` at the files, where those are named otherwise. Gives what it changed. */
function retarget(
  content: string,
  fileOf: Map<string, string>,
): { text: string; changes: string[]; openFence: string | undefined } {
  const changes = new Set<string>();
  const written = new Set(content.match(WIKI_LINK));
  const toFile = (link: string, target: string, rest = ''): string => {
    const file = fileOf.get(linkName(target));
    if (!file || file.toLowerCase() === target.trim().toLowerCase()) return link;
    const inner = `${file}${rest}${rest.includes('|') ? '' : `|${target}`}`;
    if (written.has(`[[${inner}]]`)) return link;
    changes.add(`${inner} <- ${target}${rest}`);
    return `[[${inner}]]`;
  };
  const lines: string[] = [];
  const source = markdownLines(content);
  for (let next = source.next(); ; next = source.next()) {
    if (next.done) return { text: lines.join('\n'), changes: [...changes], openFence: next.value };
    const [line, isProse] = next.value;
    lines.push(isProse ? line.replace(WIKI_LINK, toFile) : line);
  }
}

function frontMatter(memory: Memory, recordKey: string | undefined, name: string, changes: string[]): string {
  const { id, title, created_at, updated_at, content: _content, revision: _revision, ...fields } = memory;
  const unsaid = {
    updated_by: memory.created_by,
    ...MEMORY_DEFAULTS,
    workspace: null,
    private: memory.type === 'preference' && memory.private ? undefined : memory.type === 'preference',
    trashed_at: null,
    conflicted: memory.conflicted,
    use_count: 1,
    last_used: created_at,
  };
  const values = {
    loci: 1,
    id,
    title,
    ...(name !== title && { aliases: [title] }),
    ...withoutDefaults(fields, unsaid),
    created: created_at,
    modified: updated_at,
    record_key: recordKey,
    ...(changes.length > 0 && { loci_links: changes }),
  };
  // Quoted, a text is text to every reader of YAML, and stays on its line.
  return `---\n${stringify(values, { lineWidth: 0, defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN', doubleQuotedAsJSON: true })}---\n`;
}

function relationLine({ type, context }: Relationship, file: string | undefined): string {
  const written = /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(type)
    ? type
    : JSON.stringify(type).replaceAll('[', '\\u005b');
  const remark = context.text.replace(/\s+/g, ' ').replaceAll('[[', '[ [').trim();
  return `- ${written} [[${file}]]${remark && ` (${remark})`}\n`;
}

export function* markdownNotes(selection: Selection): Generator<NamedText> {
  const claim = uniqueNamer((name) => linkName(name).toUpperCase());
  const files = new Map<string, string>();
  const fileOf = new Map<string, string>();
  for (const { id, title, source } of selection.headings()) {
    const file = claim(safeName(title));
    files.set(id, file);
    const names = source?.endsWith('.md') ? [title, source, posix.basename(source)] : [title];
    for (const name of names.map(linkName)) if (!fileOf.has(name)) fileOf.set(name, file);
  }
  for (const memory of selection.memories()) {
    const name = files.get(memory.id) as string;
    const { text, changes, openFence } = retarget(memory.content, fileOf);
    const lines = selection
      .relationshipsFrom(memory.id)
      .map((link) => relationLine(link, files.get(link.to_memory_id)));
    const relations = `\n${openFence ? `\n${openFence}` : ''}\n${RELATIONS_MARK}\n## Relations\n\n${lines.join('')}`;
    const hasRelations = lines.length > 0 || text.includes(RELATIONS_MARK);
    yield {
      name: `${name}.md`,
      text:
        frontMatter(memory, selection.recordKeyOf(memory.id), name, changes) +
        text +
        (hasRelations ? relations : ''),
    };
  }
}
