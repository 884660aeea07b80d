/** The instruction files that a client reads by itself. To be told of them again would only fill its context. */
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Call } from '../../kernel/call';
import { workspacesReadBy } from '../../model/workspace/scope';
import { expandPath } from '../../platform/environment';
import { realPath } from '../../platform/file-lock';

/** By the name that it gives over MCP. Each pattern is the end of a path, after the folder that the file speaks for. */
const LOADED: [client: RegExp, file: RegExp][] = [
  [/^claude-code/, /\/(?:(?:\.claude\/)?CLAUDE(?:\.local)?\.md$|\.claude\/rules\/.*)/],
  [/^codex/, /\/(?:\.codex\/)?AGENTS(?:\.override)?\.md$/],
  [/^gemini-cli/, /\/(?:\.gemini\/)?GEMINI\.md$/],
  [/^cursor/, /\/(?:\.cursor\/rules\/.*|\.cursorrules$|AGENTS\.md$)/],
  [/^visual studio code/, /\/(?:\.github\/(?:copilot-instructions\.md$|instructions\/.*)|AGENTS\.md$)/],
  [/^windsurf/, /\/\.windsurf(?:rules$|\/rules\/.*)/],
  [/^cline/, /\/\.clinerules(?:$|\/.*)/],
];

const withSlashes = (path: string): string => path.replaceAll(sep, '/');

/** One in a subfolder is loaded only once the client works there, so a recall still finds that. */
export function loadedByClient({ store: { db }, caller, environment }: Call, isRecall: boolean): string[] {
  const pattern = LOADED.find(([client]) => client.test(caller.client.toLowerCase()))?.[1];
  if (caller.kind !== 'client' || !pattern) return [];
  const files = db.all<{ id: string; workspace: string | null; folder: string; path: string }>(
    `SELECT id, workspace, folders.path AS folder, folder_files.path FROM folder_files
     CROSS JOIN folders ON folders.row = folder CROSS JOIN memories USING (key)
     WHERE instructs AND linked AND folder_files.path NOT NULL`,
  );
  if (files.length === 0) return [];
  const [own] = workspacesReadBy(db, caller);
  const places = caller.hasKey ? [] : [caller.folder ?? []].flat().map((folder) => `${withSlashes(folder)}/`);
  const home = withSlashes(realPath(expandPath('~', environment.variables)));

  return files.flatMap(({ id, workspace, folder, path }) => {
    const whole = withSlashes(join(folder, path));
    const match = pattern.exec(whole);
    if (!match) return [];
    const owner = whole.slice(0, match.index);
    const isForAll = owner === home && match[0].startsWith('/.') && !caller.hasKey;
    const isOfProject = workspace === own && (!isRecall || existsSync(join(owner, '.git')));
    return isForAll || isOfProject || places.some((place) => place.startsWith(`${owner}/`)) ? id : [];
  });
}
