import type { Author } from '../../shared/values';
import { now } from '../platform/runtime';
import type { Call } from './call';
import { nextStamp, stampOver, type Rank, type Stamp } from './clock';
import { takeOwnName } from './people';

/** What an edit needs of its call. */
export type Editor = Pick<Call, 'store' | 'id' | 'operation' | 'caller'>;

/** Who changes something, and when. */
export interface Stamped {
  stamp: Stamp;
  at: string;
  by: Author;
}

/** The records of one action share it, and go into the changeset of its call. */
export interface Edit extends Stamped {
  call: Editor;
}

/** Call inside the write transaction that saves the edit. Loci's own work, such as a repair, names itself in `as`. */
export function beginEdit(call: Editor, { rank = 'edit', as }: { rank?: Rank; as?: string } = {}): Edit {
  const { store, caller } = call;
  const by: Author = {
    client: as ?? caller.client,
    device: store.environment.deviceName,
    author: takeOwnName(store, caller.gitAuthor),
  };
  if (as === undefined && caller.kind === 'client') by.role = 'client';
  return { stamp: nextStamp(store, rank), at: now(store), by, call };
}

/** For a record that must sort after others, even if those were written by a clock that was ahead. */
export const stampedOver = (edit: Stamped, others: readonly { stamp: Stamp }[]): Stamped => ({
  ...edit,
  stamp: stampOver(
    edit.stamp,
    others
      .map(({ stamp }) => stamp)
      .sort()
      .at(-1),
  ),
});
