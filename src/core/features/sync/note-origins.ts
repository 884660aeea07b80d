/** Notes which records hold words that a team's remote brought. See `model/origin.ts`. */
import type { StoredRecord } from '../../kernel/cells';
import { deviceOf } from '../../kernel/clock';
import { ownerInId } from '../../kernel/kinds';
import { ownDevices } from '../../kernel/people';
import { putRecords } from '../../kernel/put';
import { readRecord } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { originRecord, originsOf, teamsOfOrigins } from '../../model/origin';
import type { RemoteState } from './state';

/** Call before the records are merged. What another team has brought already stays that team's, unless this adds to it. */
export function noteOrigins(store: Store, remote: RemoteState, records: readonly StoredRecord[]): void {
  const { db, kinds } = store;
  const { teamIds } = remote;
  const own = ownDevices(db);
  const knowsOthers = teamsOfOrigins(db).some((team) => !teamIds.includes(team));
  const origins = new Map<string, StoredRecord>();
  for (const record of records) {
    const { kind, id, cells } = record;
    if (kind === 'position') continue;
    const subject = kind === 'revision' ? ownerInId(id) : id;
    const isOthers = knowsOthers && originsOf(db, subject).some(({ team }) => !teamIds.includes(team));
    const held = isOthers ? readRecord(store, kind, id)?.cells : undefined;
    for (const [name, [stamp]] of Object.entries(cells)) {
      const device = deviceOf(stamp);
      // Who made or changed it is a word too. How often it was used is not.
      const isWord = name === 'created' || name === 'updated' || !kinds.get(kind)?.isBookkeeping?.(name);
      if (own.has(device) || !isWord || (held?.[name]?.[0] ?? '') >= stamp) continue;
      if (!origins.has(`${device} ${subject}`))
        origins.set(`${device} ${subject}`, originRecord(subject, { team: teamIds[0], device }));
    }
  }
  if (origins.size) putRecords(store, [...origins.values()]);
}
