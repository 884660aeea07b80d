/** What must exist before an operation can succeed at all. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { OperationName } from '../../src/shared/operations';
import { startTranscript } from '../conversations/support';
import { makeFolder } from '../folders/support';
import type { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { startRemote } from '../support/remote';
import type { Hints } from './inputs';

type Core = ReturnType<typeof openCore>;
/** Returns real values, by the names of their fields. */
type Preparation = (core: Core) => Promise<Record<string, unknown>>;

const remote: Preparation = async () => ({ url: (await startRemote()).url });

const connection: Preparation = async ({ run }) => {
  await run('connect_sync', { url: (await startRemote()).url, name: 'acme', team: true });
  return { remote: 'acme', on: 'github.com/acme/mill', off: 'github.com/acme/weir' };
};

const workspaces: Preparation = async ({ run, add }) => {
  for (const workspace of ['mill', 'weir', 'leat']) await add('The wheel turns', { workspace });
  await run('join_workspaces', { workspace: 'leat', into: 'mill' });
  return { workspace: 'mill', into: 'weir', part: 'leat', name: 'Watermill' };
};

function fileToImport(): string {
  const path = join(tempFolder(), 'notes.jsonl');
  writeFileSync(path, '{"content":"The weir is high"}\n');
  return path;
}

const key: Preparation = async ({ run }) => ({
  name: 'laptop',
  key: (await run('create_key', { name: 'laptop' })).key,
});

const clientCall: Preparation = async ({ run, loci }) => {
  const claude = loci.as(
    { kind: 'client', client: 'claude', session: 's', workspace: null },
    { id: crypto.randomUUID() },
  );
  const startedMs = Date.now();
  const { memory } = await claude('store_memory', { content: 'The race is narrow' });
  await claude('record_call', {
    tool_name: 'store_memory',
    effect: 'adds',
    arguments: {},
    duration_ms: Date.now() - startedMs,
    outcome: 'success',
    memories: [{ id: memory.id, role: 'stored' }],
  });
  const [call] = (await run('list_activity', {})).calls;
  return { call_id: call.call_id, memory_id: memory.id, client: 'claude', since: '2020-01-01' };
};

const passage: Preparation = async ({ run }) => {
  await run('capture_conversation', startTranscript().say('The wheel is wet'));
  const [{ id }] = (await run('list_conversations', {})).conversations;
  return { id, passage_id: id };
};

const folderOfNotes: Preparation = async () => ({ path: makeFolder({ 'Weir.md': 'The weir is high' }).root });

const linkedFolder: Preparation = async (core) => {
  const { path } = await folderOfNotes(core);
  await core.run('link_folder', { path: String(path) });
  return { path };
};

const PREPARATIONS: Partial<Record<OperationName, Preparation>> = {
  plan_folder: folderOfNotes,
  link_folder: folderOfNotes,
  sync_folders: linkedFolder,
  unlink_folder: linkedFolder,
  get_conversation: passage,
  remember_passage: passage,
  test_sync_connection: remote,
  connect_sync: remote,
  move_sync: async (core) => ({ ...(await connection(core)), ...(await remote(core)) }),
  get_sync_invite: connection,
  rename_workspace: workspaces,
  join_workspaces: workspaces,
  split_workspace: workspaces,
  sync_now: connection,
  list_sync_scopes: connection,
  set_sync_scopes: connection,
  revoke_key: key,
  admit_key: key,
  rate_call: clientCall,
  undo_call: clientCall,
  explain_call: clientCall,
  rewind: clientCall,
  async redo({ run, add }) {
    await add('The leat is long');
    await run('undo', {});
    return {};
  },
  import_memories: async () => ({ path: fileToImport() }),
  undo_import: async ({ run }) => ({
    import_id: (await run('import_memories', { path: fileToImport() })).import_id,
  }),
  read_download: async ({ run }) => ({ download_id: (await run('export_memories', {})).download_id }),
  restore_backup: async ({ run }) => ({ file: (await run('create_backup', {})).file }),
  async undo_merge({ run, add }) {
    const memory_ids = [(await add('The sluice is shut')).id, (await add('The sluice is old')).id];
    return { memory_id: (await run('merge_memories', { memory_ids })).memory.id };
  },
  async resolve_conflict({ run, add }) {
    const { id: memory_id, revision: base_revision } = await add('The pond is deep');
    for (const content of ['The pond is dry', 'The pond is wide'])
      await run('update_memory', { memory_id, base_revision, content });
    return { memory_id };
  },
};

export async function prepareFor(name: OperationName, core: Core): Promise<Hints['known']> {
  const values = (await PREPARATIONS[name]?.(core)) ?? {};
  return Object.entries(values).map(([field, value]) => [new RegExp(`^${field}$`), [value]]);
}
