/** Which files under a folder are notes, and why each of the others is not. It opens no note. */
import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { NOTE_FILE, type LeftOutReason } from '../../../../../shared/note-files';
import { orNone } from '../../file-errors';
import { isInstructionFile, mayHoldInstructions } from './instruction-files';
import { isNotionFile } from './notion';
import { readSettingsFile, vaultAt, type Vault } from './vault';

export interface FolderEntry {
  /** Within the folder, with forward slashes. That of a folder, which is left out whole, ends in one. */
  path: string;
  leftOut?: LeftOutReason | undefined;
}

/** What holds in one folder. Each `base` is where a rule's own paths start, counted from the top. */
interface Rules {
  /** The innermost first, as git weighs them. */
  ignores: { base: string; rules: Ignore }[];
  vault?: Vault & { base: string };
}

/** The first that matches decides. */
const BY_PATH: [RegExp, LeftOutReason][] = [
  [/(?:^|\/)(?:\.trash(?:es|-\d+)?|\.recycle|#recycle|\$RECYCLE\.BIN)\/$/i, 'trash'],
  [/(?:^|\/)(?:logseq\/(?:bak|version-files)|\.stversions|\.history)\/$/, 'backup'],
  [/\.sync-conflict-\d|[( ]conflicted copy[ )][^/]*$/i, 'backup'],
  [/(?:^|\/)(?:node_modules|site-packages)\/$/, 'dependencies'],
  [/(?:^|\/)(?:\.obsidian|__MACOSX)\/$|\.textbundle\/info\.json$/i, 'app_data'],
  [/\.textbundle\/(?!text\.\w+$)./i, 'not_a_note'],
];
const HIDDEN = /(?:^|\/)\./;
const NOT_PROSE =
  /\.excalidraw\.md$|(?:^|\/)(?:(?:requirements|constraints)(?:[-_.]\w+)?|CMakeLists|robots|LICEN[CS]E)\.txt$/;

function reasonByKind(path: string): LeftOutReason | undefined {
  if (NOTE_FILE.test(path)) return NOT_PROSE.test(path) ? 'not_a_note' : undefined;
  if (isInstructionFile(path) || /\.textbundle\/text\.\w+$/i.test(path)) return undefined;
  // Each row of a Notion database is a page too.
  if (/\.[ct]sv$/i.test(path)) return isNotionFile(path) ? 'copy' : 'table';
  if (/\.html$/i.test(path) && isNotionFile(path)) return undefined;
  return /\.(zip|textpack|bear2bk|jex|tar|t?gz)$/i.test(path) ? 'archive' : 'not_a_note';
}

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);

/** The repository or vault that the folder lies in, or else itself. */
function topOf(root: string): string {
  let top = root;
  for (let folder = root; dirname(folder) !== folder; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) return folder;
    if (top === root && existsSync(join(folder, '.obsidian'))) top = folder;
  }
  return top;
}

/** It reads each file of rules once, so make a new one when those may have changed. */
export class NoteFolder {
  private readonly rules = new Map<string, Rules>();
  private readonly isBundle: boolean;
  private top: string;
  /** The way from the top to the root. */
  private above: string;

  /** A copy, as of an upload, has nothing to do with the folders around it. */
  constructor(
    readonly root: string,
    { isCopy = false } = {},
  ) {
    const real = realpathSync(root);
    this.isBundle = /\.textbundle$/i.test(real);
    this.top = isCopy ? real : topOf(real);
    this.above = this.top === real ? '' : `${relative(this.top, real).replaceAll(sep, '/')}/`;
    for (let folder = this.above; folder; folder = folderOf(folder)) {
      if (!this.reasonByRules(folder)) continue;
      // The person chose the folder although those rules leave it out.
      [this.top, this.above] = [real, ''];
      this.rules.clear();
      break;
    }
  }

  /** In an order that is the same everywhere: a folder's files, then its folders. */
  *walk(folder = ''): Generator<FolderEntry> {
    let entries: Dirent[];
    try {
      entries = readdirSync(join(this.root, folder), { withFileTypes: true });
    } catch (error) {
      if (!folder) throw error;
      return yield { path: folder, leftOut: 'unreadable' };
    }
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      if (entry.isDirectory()) continue;
      const path = folder + entry.name;
      yield { path, leftOut: (entry.isFile() ? undefined : this.reasonByType(path)) ?? this.ownReason(path) };
    }
    for (const entry of entries) {
      if (!entry.isDirectory()) continue;
      const path = `${folder}${entry.name}/`;
      const leftOut = this.ownReason(path);
      if (leftOut) yield { path, leftOut };
      else yield* this.walk(path);
    }
  }

  /** Why `walk` would leave out a path, which need not exist. A folder's ends in a slash. */
  reasonFor(path: string): LeftOutReason | undefined {
    return path ? (this.reasonFor(folderOf(path)) ?? this.ownReason(path)) : undefined;
  }

  vaultOf(path: string): Vault | undefined {
    return this.rulesIn(folderOf(this.above + path)).vault;
  }

  /** For a link, a pipe or a device. */
  private reasonByType(path: string): LeftOutReason | undefined {
    const [stats] = orNone(() => [statSync(join(this.root, path))]);
    if (stats?.isDirectory()) return 'linked_folder';
    return stats?.isFile() ? undefined : 'unreadable';
  }

  private ownReason(path: string): LeftOutReason | undefined {
    const named = this.isBundle ? `.textbundle/${path}` : path;
    for (const [pattern, reason] of BY_PATH) if (pattern.test(named)) return reason;
    const isFolder = path.endsWith('/');
    if (HIDDEN.test(path) && !(isFolder ? mayHoldInstructions(path.slice(0, -1)) : isInstructionFile(path)))
      return 'hidden';
    return this.reasonByRules(this.above + path) ?? (isFolder ? undefined : reasonByKind(path));
  }

  private reasonByRules(fromTop: string): LeftOutReason | undefined {
    const { ignores, vault } = this.rulesIn(folderOf(fromTop));
    const ofApp = vault?.reasonFor(fromTop.slice(vault.base.length).normalize('NFC'));
    if (ofApp) return ofApp;
    for (const { base, rules } of ignores) {
      const { ignored, unignored } = rules.test(fromTop.slice(base.length));
      if (ignored || unignored) return ignored ? 'ignored' : undefined;
    }
    return undefined;
  }

  private rulesIn(base: string): Rules {
    let rules = this.rules.get(base);
    if (rules) return rules;
    const folder = join(this.top, base);
    const outer = base ? this.rulesIn(folderOf(base)) : { ignores: [] };
    const written = ['.git/info/exclude', '.gitignore']
      .map((name) => readSettingsFile(join(folder, name)))
      .filter(Boolean)
      .join('\n');
    const vault = vaultAt(folder);
    const own = written && ignore({ ignorecase: false, allowRelativePaths: true }).add(written);
    rules = {
      ...outer,
      ...(own && { ignores: [{ base, rules: own }, ...outer.ignores] }),
      ...(vault && { vault: { ...vault, base } }),
    };
    this.rules.set(base, rules);
    return rules;
  }
}
