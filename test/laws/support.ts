/** The laws are tested from outside: through operations, and by what crosses the wire. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { openDevice, type Device } from '../support/devices';
import { tempFolder } from '../support/home';
import { startRemote } from '../support/remote';

export const TEAM = 'github.com/acme/mill';
export const DIARY = 'github.com/ann/diary';
/** In all that must never reach the team. */
export const SECRET = 'zanzibar';

/** A name without its number is its person's. */
export const unconnected = (name: string, variables: Record<string, string> = {}) =>
  openDevice(
    { variables: { MEMORY_TURSO_AUTO_SYNC: 'false', LOCI_AUTHOR: name.replace(/\d$/, ''), ...variables } },
    name,
  );

export async function syncAll(...devices: Device[]): Promise<void> {
  for (const device of [...devices, ...devices]) await device.sync();
}

/** Ann and Bob sync the team's workspace with the team's database, and nothing else. */
export async function startTeam() {
  const remote = await startRemote();
  async function admit(device: Device): Promise<Device> {
    await device.run('connect_sync', { url: remote.url, name: 'acme', team: true });
    await device.run('set_sync_scopes', { remote: remote.url, on: [TEAM] });
    await device.sync();
    return device;
  }
  const ann = await admit(unconnected('ann'));
  const bob = await admit(unconnected('bob'));

  /** Also asks a device that takes every scope, which would read the secret however the wire encodes it. */
  async function expectNoLeak(...others: Device[]): Promise<void> {
    await syncAll(ann, bob, ...others);
    const onlooker = openDevice(remote, 'onlooker', { variables: { LOCI_SYNC_SCOPES: 'all' } });
    await onlooker.sync();
    const places = {
      sent: remote.requests.map(({ body }) => body).join(),
      stored: remote.bytes(),
      shown: await everythingOn(onlooker),
    };
    expect(Object.keys(places).filter((place) => places[place].includes(SECRET))).toEqual([]);
  }
  return { remote, ann, bob, admit, expectNoLeak };
}

export async function memoriesOn(device: Device, filter: { workspace?: string; trashed?: boolean } = {}) {
  const scope = filter.workspace ? 'workspace' : 'all';
  const { memory_ids } = await device.run('list_memory_ids', { scope, ...filter });
  return Promise.all(memory_ids.map((id) => device.get(id)));
}

/** The texts of the memories outside the trash. */
export const textsOn = async (device: Device, workspace?: string): Promise<string[]> =>
  (await memoriesOn(device, { workspace })).map(({ content }) => content.trim()).sort();

/** What a person finds without opening any history: memories, the trash and the conflicts. */
export async function shownOn(device: Device): Promise<string> {
  const memories = [...(await memoriesOn(device)), ...(await memoriesOn(device, { trashed: true }))];
  return JSON.stringify([memories, await device.run('list_conflicts', {})]);
}

export async function everythingOn(device: Device): Promise<string> {
  const found: unknown[] = [await shownOn(device), await device.run('list_relationships', { scope: 'all' })];
  for (const trashed of [false, true])
    for (const { id } of await memoriesOn(device, { trashed }))
      found.push(await device.run('get_memory_history', { memory_id: id }));
  return JSON.stringify(found);
}

export function writeFile(name: string, text: string, folder = tempFolder()): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** Every place in a memory that takes words: how to put the secret there, and how to take it out. */
export const FIELDS: [name: string, withSecret: object, without: object][] = [
  ['text', { content: `Mill rule\n${SECRET}` }, { content: 'Mill rule' }],
  ['title', { title: SECRET }, { title: 'Rule' }],
  ['summary', { summary: SECRET }, { summary: null }],
  ['tags', { tags: [SECRET] }, { tags: [] }],
  ['entities', { entities: [SECRET] }, { entities: [] }],
  ['meta', { meta: { [SECRET]: 'yes' } }, { meta: { [SECRET]: null } }],
  ['context', { context: { files_involved: [SECRET] } }, { context: { files_involved: [] } }],
];
