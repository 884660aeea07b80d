/** The folders that a client works in. Each client tells them in its own way. */
import { homedir } from 'node:os';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  CLIENT_CAPABILITIES_META_KEY,
  inputRequired,
  type ClientCapabilities,
  type InputRequiredResult,
  type Server,
  type ServerContext,
} from '@modelcontextprotocol/server';
import * as z from 'zod';
import type { Whereabouts } from '../core/model/workspace/project';
import { clientIdOf } from '../shared/operations/clients';

const ROOTS_TIMEOUT_MS = 2_000;
const ASKED = 'roots';
/** These name no roots, and always start the helper in the folder that they work in. */
const STARTS_IN_PROJECT = ['codex'];

/** Looser than the protocol's: Cursor at times gives bare paths. */
const rootsSchema = z.object({ roots: z.array(z.object({ uri: z.string() })) });

function toFolders(answer: unknown): string[] {
  return (rootsSchema.safeParse(answer).data?.roots ?? []).flatMap(({ uri }) => {
    try {
      return isAbsolute(uri) ? uri : fileURLToPath(uri);
    } catch {
      // Such as a folder on another machine.
      return [];
    }
  });
}

/** Since revision 2026-07-28 a server cannot call its client. It answers with its question, and is called again. */
export function questionForRoots({ mcpReq }: ServerContext): InputRequiredResult | undefined {
  const envelope = mcpReq.envelope as Record<string, ClientCapabilities | undefined> | undefined;
  if (!envelope?.[CLIENT_CAPABILITIES_META_KEY]?.roots || mcpReq.requestState() === ASKED) return undefined;
  return inputRequired({ inputRequests: { [ASKED]: inputRequired.listRoots() }, requestState: ASKED });
}

export async function readRoots(server: Server, { mcpReq }: ServerContext): Promise<string[]> {
  if (mcpReq.inputResponses) return toFolders(mcpReq.inputResponses[ASKED]);
  if (!server.getClientCapabilities()?.roots) return [];
  try {
    return toFolders(
      await server.request({ method: 'roots/list' }, rootsSchema, { timeout: ROOTS_TIMEOUT_MS }),
    );
  } catch {
    // Its environment or the working directory stands in for roots that the client will not or cannot give.
    return [];
  }
}

/** For a helper that the client started. A placeholder that the client left unfilled is no folder. */
export function whereaboutsOf(client: string, roots: readonly string[]): Whereabouts {
  const { CLAUDE_PROJECT_DIR = '', WORKSPACE_FOLDER_PATHS = '' } = process.env;
  const cwd = process.cwd() === homedir() ? undefined : process.cwd();
  const isOwn = (id: string): boolean => clientIdOf(client) === id;
  const told = [
    ...(isOwn('claude-code') ? [CLAUDE_PROJECT_DIR] : []),
    ...WORKSPACE_FOLDER_PATHS.split(/,(?=\/|[a-z]:[\\/]|\\\\)/i),
    ...(cwd && STARTS_IN_PROJECT.some(isOwn) ? [cwd] : []),
  ].filter((folder) => isAbsolute(folder));
  return { named: roots.length ? roots : told, cwd };
}
