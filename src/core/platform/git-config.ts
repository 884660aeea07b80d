/** Git's settings, read from its files, so that git need not be installed. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expandPath, readPath, type Variables } from './environment';

const MAX_INCLUDE_DEPTH = 5;

/** In the order of the file, named as `git config --list` names them. */
export type GitConfig = [name: string, value: string][];

export const readIfThere = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

const unquote = (written: string): string =>
  written
    .replace(/"((?:\\.|[^"\\])*)"|\s*[#;].*/g, (_match, quoted?: string) => quoted ?? '')
    .replace(/\\(["\\])/g, '$1')
    .trim();

export function readGitConfig(file: string, variables: Variables, depth = 0): GitConfig {
  let section = '';
  return readIfThere(file)
    .split(/\r?\n/)
    .flatMap((line): GitConfig => {
      const [, heading, subsection, key, written = ''] =
        /^\s*(?:\[\s*([\w.-]+)(?:\s+"(.*?)")?\s*\])?\s*(?:([\w-]+)\s*=(.*))?/.exec(line) ?? [];
      if (heading) section = heading.toLowerCase() + (subsection === undefined ? '' : `.${subsection}`);
      if (!key) return [];
      const name = `${section}.${key.toLowerCase()}`;
      const value = unquote(written);
      if (name !== 'include.path' || depth === MAX_INCLUDE_DEPTH) return [[name, value]];
      const included = value.startsWith('~') ? expandPath(value, variables) : resolve(dirname(file), value);
      return readGitConfig(included, variables, depth + 1);
    });
}

/** The person's own settings. One that cannot be read says nothing. */
export function readGlobalGitConfig(variables: Variables): GitConfig {
  const named = readPath(variables, 'GIT_CONFIG_GLOBAL');
  const folder = readPath(variables, 'XDG_CONFIG_HOME') ?? expandPath('~/.config', variables);
  const files = named ? [named] : [join(folder, 'git', 'config'), expandPath('~/.gitconfig', variables)];
  try {
    return files.flatMap((file) => readGitConfig(file, variables));
  } catch {
    return [];
  }
}

export const gitSetting = (config: GitConfig, wanted: string): string | undefined =>
  config.findLast(([name]) => name === wanted)?.[1] || undefined;
