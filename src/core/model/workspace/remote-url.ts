/** One repository has many URLs. They all come to one id here. */
import { existsSync, readdirSync } from 'node:fs';
import { isIP } from 'node:net';
import { basename, dirname, join, resolve } from 'node:path';
import SSHConfig from 'ssh-config';
import { expandPath, type Variables } from '../../platform/environment';
import { readIfThere, type GitConfig } from '../../platform/git-config';

const MAX_INCLUDE_DEPTH = 3;
const WITH_SCHEME = /^(?!file:)[a-z][\w+.-]*:\/\/(?:.*@)?([^/:]+)(?::\d*)?\/+([^?#]*)/i;
const LIKE_SCP = /^(?:[^/@]+@)?([\w.-]{2,}):(?!\/\/)\/?(.+)$/;

function splitUrl(url: string): [host: string, path: string] | undefined {
  const [, host, path] = WITH_SCHEME.exec(url) ?? LIKE_SCP.exec(url) ?? [];
  const parts = path?.split('/').filter(Boolean);
  return host && parts?.length ? [host, parts.join('/').replace(/\.git$/i, '')] : undefined;
}

/** `git@host:a/b.git` and `https://user:token@host/a/b/` are both `host/a/b`. Null if it is no URL. */
export const normalizeRemoteUrl = (url: string): string | null =>
  splitUrl(url)?.join('/').toLowerCase() ?? null;

/** An `Include` may end in a `*`. */
function filesMatching(pattern: string): string[] {
  const [start = '', end] = basename(pattern).split('*');
  const folder = dirname(pattern);
  if (end === undefined) return [pattern];
  return (existsSync(folder) ? readdirSync(folder).sort() : [])
    .filter((name) => name.startsWith(start) && name.endsWith(end))
    .map((name) => join(folder, name));
}

function readSshConfig(file: string, variables: Variables, depth = 0): string {
  const include = (_line: string, patterns: string): string =>
    patterns
      .split(/\s+/)
      .map((pattern) =>
        expandPath(pattern.startsWith('~') ? pattern : resolve(dirname(file), pattern), variables),
      )
      .flatMap((pattern) => (depth < MAX_INCLUDE_DEPTH ? filesMatching(pattern) : []))
      .map((included) => readSshConfig(included, variables, depth + 1))
      .join('\n');
  return (
    readIfThere(file)
      // The library would ask a name server for these.
      .replace(/^[ \t]*Canonical.*$/gim, '')
      .replace(/^[ \t]*Include[ \t=]+(.*\S)/gim, include)
  );
}

/** An address tells less of a host than its alias does, which an HTTPS clone may share. */
function realHost(alias: string, variables: Variables): string {
  try {
    const config = SSHConfig.parse(readSshConfig(expandPath('~/.ssh/config', variables), variables));
    const { hostname } = config.compute(alias, { ignoreCase: true, matchExec: false });
    return typeof hostname === 'string' && !isIP(hostname) ? hostname.replaceAll('%h', alias) : alias;
  } catch {
    // A config that cannot be read names no alias.
    return alias;
  }
}

/** Git takes the longest `insteadOf` that fits. */
function rewritten(url: string, config: GitConfig): string {
  const [name, prefix = ''] =
    config
      .filter(([setting, start]) => /^url\..*\.insteadof$/.test(setting) && start && url.startsWith(start))
      .sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  return name ? name.slice('url.'.length, -'.insteadof'.length) + url.slice(prefix.length) : url;
}

/** As `normalizeRemoteUrl`, with git's shorthands, SSH's aliases and the hosts' own names for SSH resolved. */
export function repositoryId(written: string, config: GitConfig, variables: Variables): string | null {
  // A whole URL that is sent to a mirror still names the repository.
  const url = WITH_SCHEME.test(written) ? written : rewritten(written, config);
  const [alias, path] = splitUrl(url) ?? [];
  if (!alias || !path) return null;
  const isSsh = !/^(https?|git):\/\//i.test(url);
  const host = isSsh ? realHost(alias, variables).replace(/^(alt)?ssh\.(?=.*\.)/i, '') : alias;
  const id = `${host}/${path}`.toLowerCase();
  return id.replace(/^(dev\.azure\.com)\/v3\/(.*)\/(.*)$/, '$1/$2/_git/$3');
}
