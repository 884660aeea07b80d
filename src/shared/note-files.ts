/** Which files of a folder an import reads, and the reasons for which it leaves others out. */

export const MARKDOWN_FILE = /\.(md|markdown|mdown|mkd|mdx|mdc)$/i;
export const NOTE_FILE = /\.(md|markdown|mdown|mkd|mdx|mdc|txt|text|org)$/i;

/** Archives that an app puts inside the one that it writes: ChatGPT's, Notion's, and TextPacks. */
export const INNER_ARCHIVE = /(?:^|\/)(?:Conversations[^/]*|Export[^/]*Part-\d+)\.zip$|\.textpack$/i;

const DATA_FILE = /\.(html|json|jsonl|ndjson|csv|tsv|edn|db|sqlite3?)$|(?:^|\/)\.(gitignore|\w+rules)$/i;

/** An upload or an archive brings only these whole. Of an attachment, the name is enough for the report. */
export const mayBeRead = (path: string): boolean => NOTE_FILE.test(path) || DATA_FILE.test(path);

export const LEFT_OUT_REASONS = {
  template: 'templates',
  trash: 'in the app’s trash',
  backup: 'backups, earlier versions and conflicting copies',
  ignored: 'ignored by git',
  excluded: 'excluded in the app’s settings',
  encrypted: 'locked or encrypted',
  empty: 'empty',
  copy: 'copies of other files or of memories',
  table: 'tables, which can be imported one at a time',
  archive: 'archives, which can be imported one at a time',
  other_notes: 'notes beside other data, which the format “markdown” imports by themselves',
  not_a_note: 'attachments and other files that are not notes',
  app_data: 'the app’s own settings and data',
  hidden: 'hidden',
  dependencies: 'installed packages',
  link: 'links to other files',
  linked_folder: 'links to other folders',
  unreadable: 'not readable',
} as const;
export type LeftOutReason = keyof typeof LEFT_OUT_REASONS;
