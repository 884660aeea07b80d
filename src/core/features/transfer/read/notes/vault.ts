/** What Obsidian and Logseq keep in a folder about that folder. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isObject } from '../../../../../shared/is-object';
import type { LeftOutReason } from '../../../../../shared/note-files';
import type { DateOrder } from '../../../../../shared/operations/transfer';
import { orNone } from '../../file-errors';
import { parseJson, type Fields } from '../json-records';

export interface Vault {
  app: 'obsidian' | 'logseq';
  /** Of the names of its daily notes. */
  dateOrder?: DateOrder | undefined;
  /** For a path within the vault. A folder's ends in a slash. */
  reasonFor: (path: string) => LeftOutReason | undefined;
}

const MAX_SETTINGS_BYTES = 1024 ** 2;

/** Empty if it is missing, closed to us, or no such file as an app writes. Git and the apps read them as UTF-8. */
export const readSettingsFile = (path: string): string =>
  orNone(() => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= MAX_SETTINGS_BYTES
      ? [new TextDecoder().decode(readFileSync(path))]
      : [];
  }).join('');

export function readJsonFile(path: string): Fields {
  const value = parseJson(readSettingsFile(path).trim());
  return isObject(value) ? value : {};
}

const pathsAmong = (values: unknown[]): string[] =>
  values.flatMap(
    (value) =>
      (typeof value === 'string' &&
        value
          .trim()
          .replace(/^\.?\/|\/$/g, '')
          .normalize('NFC')) ||
      [],
  );

const isAmong = (path: string, named: readonly string[]): boolean =>
  named.some((name) => path === name || path === `${name}.md` || path.startsWith(`${name}/`));

function obsidianVault(folder: string): Vault {
  const settings = (name: string): Fields => readJsonFile(join(folder, '.obsidian', `${name}.json`));
  const daily = settings('daily-notes');
  const periodic = Object.values(settings('plugins/periodic-notes/data')).filter(isObject);
  const templates = pathsAmong([
    settings('templates').folder,
    settings('plugins/templater-obsidian/data').templates_folder,
    ...[daily, settings('zk-prefixer'), ...periodic].map(({ template }) => template),
  ]);
  const filters = [settings('app').userIgnoreFilters].flat().filter((filter) => typeof filter === 'string');
  const patterns = filters.filter((filter) => /^\/.+\/$/.test(filter));
  const excluded = pathsAmong(filters.filter((filter) => !patterns.includes(filter)));
  const expressions = patterns.flatMap((pattern) => orNone(() => [new RegExp(pattern.slice(1, -1), 'i')]));
  const first = typeof daily.format === 'string' ? /(?:^|\/)([DM])[^/]*$/.exec(daily.format)?.[1] : undefined;
  return {
    app: 'obsidian',
    dateOrder: first === undefined ? undefined : first === 'D' ? 'dmy' : 'mdy',
    reasonFor(path) {
      if (isAmong(path, templates)) return 'template';
      return isAmong(path, excluded) || expressions.some((each) => each.test(path)) ? 'excluded' : undefined;
    },
  };
}

function logseqGraph(folder: string): Vault {
  const config = readSettingsFile(join(folder, 'logseq/config.edn')).replace(
    /("(?:[^"\\]|\\.)*")|;.*/g,
    '$1',
  );
  const list = /:hidden\s+\[([^\]]*)\]/.exec(config)?.[1] ?? '';
  const hidden = pathsAmong(Array.from(list.matchAll(/"([^"]+)"/g), ([, path]) => path));
  return {
    app: 'logseq',
    reasonFor(path) {
      if (/^logseq\/./.test(path)) return 'app_data';
      return isAmong(path, hidden) ? 'excluded' : undefined;
    },
  };
}

/** Undefined unless the folder is the top of one. */
export function vaultAt(folder: string): Vault | undefined {
  const obsidian = existsSync(join(folder, '.obsidian')) ? obsidianVault(folder) : undefined;
  if (!existsSync(join(folder, 'logseq/config.edn'))) return obsidian;
  // Some people open one folder in both.
  const logseq = logseqGraph(folder);
  return { ...logseq, reasonFor: (path) => logseq.reasonFor(path) ?? obsidian?.reasonFor(path) };
}
