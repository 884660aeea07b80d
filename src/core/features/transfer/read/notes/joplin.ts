/** Joplin's JEX and RAW exports: a file for each note, notebook and tag, which ends with its fields. */
import { htmlToMarkdown } from './html';
import type { Parsed } from './parsed-note';

const TYPES = { note: '1', notebook: '2', tag: '5', tagging: '6' };
const HTML = '2';
const MAX_NOTEBOOK_DEPTH = 20;

interface JoplinItem {
  title: string;
  body: string;
  values: Record<string, string | undefined>;
}

export const isJoplinName = (path: string): boolean => /(?:^|\/)[\da-f]{32}\.md$/.test(path);

/** Undefined for any other text. */
export function parseJoplinItem(written: string): JoplinItem | undefined {
  const text = written.trimEnd();
  if (!/\ntype_: \d+$/.test(text.slice(-20))) return undefined;
  const end = text.lastIndexOf('\n\n');
  const lines = text.slice(end + 1).matchAll(/^(\w+): ?(.*)/gm);
  const above = text.slice(0, Math.max(0, end));
  const [title = ''] = above.split('\n', 1);
  return {
    title,
    body: above.slice(title.length + 1),
    values: Object.fromEntries(Array.from(lines, ([, key = '', value]) => [key, value])),
  };
}

const isSet = (value: string | undefined): boolean => Number(value) > 0;

/** The notebooks and tags of an export, which its notes name by id. */
export class JoplinIndex {
  private readonly named = new Map<string | undefined, { title: string; parent: string | undefined }>();
  private readonly tagIds = new Map<string | undefined, (string | undefined)[]>();

  add({ title, values }: JoplinItem): void {
    const { type_: type, id, parent_id: parent, note_id, tag_id } = values;
    if (type === TYPES.notebook || type === TYPES.tag) this.named.set(id, { title, parent });
    if (type === TYPES.tagging) this.tagIds.set(note_id, [...(this.tagIds.get(note_id) ?? []), tag_id]);
  }

  noteOf({ title, body, values }: JoplinItem): Parsed {
    if (isSet(values.encryption_applied)) return { leftOut: 'encrypted' };
    if (values.type_ !== TYPES.note) return { leftOut: 'app_data' };
    if (isSet(values.deleted_time)) return { leftOut: 'trash' };
    if (isSet(values.is_conflict)) return { leftOut: 'backup' };
    const meta = {
      notebook: this.pathOf(values.parent_id),
      author: values.author,
      url: values.source_url,
      due: isSet(values.todo_due) && new Date(Number(values.todo_due)).toJSON(),
    };
    return {
      title: title.trim() || 'Untitled',
      body: values.markup_language === HTML ? htmlToMarkdown(body) : body,
      appId: values.id,
      syntax: 'untagged',
      tags: this.tagIds.get(values.id)?.flatMap((id) => this.named.get(id)?.title ?? []) ?? [],
      fields: {
        created_at: values.user_created_time || values.created_time,
        updated_at: values.user_updated_time || values.updated_time,
        ...(isSet(values.is_todo) && { type: 'task', done: isSet(values.todo_completed) }),
        meta: Object.fromEntries(Object.entries(meta).filter(([, value]) => value)),
      },
    };
  }

  private pathOf(id: string | undefined, depth = 0): string {
    const notebook = depth < MAX_NOTEBOOK_DEPTH ? this.named.get(id) : undefined;
    return notebook
      ? [this.pathOf(notebook.parent, depth + 1), notebook.title].filter(Boolean).join('/')
      : '';
  }
}
