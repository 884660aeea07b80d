/** A failure's remedy is written for a terminal. Where the window has the same at hand, it says that instead. */

interface Place {
  label: string;
  path: string;
}

const HEALTH = { label: 'Open Health', path: 'health' };
const BACKUPS = { label: 'Open Backups', path: 'backups' };
const RECALL = { label: 'Open the settings', path: 'settings/recall' };
const DATA = { label: 'Open the imports', path: 'settings/data' };

const REWORDINGS: [terminal: RegExp, window: string, place?: Place][] = [
  [/, or (?:see )?`loci (?:conflicts|status)`/, ''],
  [/run `loci repair`(?! with)/i, 'repair the store', HEALTH],
  [/`loci repair` removes/, 'a repair removes', HEALTH],
  [/run `loci check`/i, 'check the store’s health', HEALTH],
  [/(?:run )?`loci restore` with a backup/i, 'restore a backup', BACKUPS],
  [
    /Bring it back with `loci restore .*--dismiss`/,
    'Restore it under Backups, or dismiss this there',
    BACKUPS,
  ],
  [/use `loci restore` for it/i, 'restore it as a backup', BACKUPS],
  [/Run `loci sync connect \S+` with/, 'connect the new database with'],
  [/Run `loci sync --compare`/, 'choose “Compare everything again”'],
  [/, or set LOCI_SYNC_KEY/, ''],
  [/ with `loci sync move NEW_URL`/, ' under Encryption'],
  [/, or add `--replace .*` if this database takes its place/, ''],
  [/run `loci backup`/i, 'make a backup', BACKUPS],
  [/: `loci backups` lists them/, '', BACKUPS],
  [/run `loci index`/i, 'update the search index', RECALL],
  [/until `loci index` has finished/, 'until the index is up to date', RECALL],
  [/For an export, use `loci import`/, 'An export can be imported instead', DATA],
  [/`loci imports` lists them/, 'Settings lists the imports', DATA],
];

export function remedyInWindow(remediation: string): { text: string; place: Place | undefined } {
  const found = REWORDINGS.filter(([terminal]) => terminal.test(remediation));
  let text = remediation;
  for (const [terminal, words] of found)
    text = text.replace(terminal, (said) =>
      /^[A-Z]/.test(said) ? words.charAt(0).toUpperCase() + words.slice(1) : words,
    );
  return { text, place: found.find(([, , place]) => place)?.[2] };
}
