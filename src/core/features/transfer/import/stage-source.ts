/** Reads a source whole, and gives each draft its scope. Nothing is written to the store here. */
import { rmSync } from 'node:fs';
import type { ParsedInput } from '../../../../shared/operations';
import type { ImportFormat } from '../../../../shared/operations/transfer';
import type { Call } from '../../../kernel/call';
import { checkpoint, NOTHING_CHANGED } from '../../../platform/batches';
import { expandPath } from '../../../platform/environment';
import { refuseOwnStore, toFileError } from '../file-errors';
import { Reading } from '../read/reading';
import { openSource } from '../read/source';
import { newSpool } from '../spool';
import { Credentials } from './credentials';
import { Placement } from './placement';
import { Stage } from './stage';

const ITEMS_PER_TURN = 1_000;

export interface StagedSource {
  stage: Stage;
  format: ImportFormat;
  placement: Placement;
  credentials: Credentials;
}

export async function stageSource(
  call: Call,
  path: string,
  input: ParsedInput<'import_memories'>,
): Promise<StagedSource> {
  const placement = new Placement(call.store, input);
  const credentials = new Credentials(input.mask_credentials);
  const reading = new Reading(input.date_order, placement.workspace !== null || input.scope !== undefined);
  const stage = new Stage(reading);
  const spools: string[] = [];
  try {
    refuseOwnStore(path, call.environment.databasePath);
    const { format, items } = await openSource(path, reading, {
      forced: input.format,
      columns: Object.fromEntries(Object.entries(input.columns ?? {}).filter(([, heading]) => heading)),
      isCopy: input.upload_id !== undefined,
      home: expandPath('~', call.environment.variables),
      signal: call.signal,
      spool() {
        spools.unshift(newSpool(call).path);
        return spools[0] as string;
      },
    });
    // A relationship's scope is known only once its ends are, so it counts as a team's if anything does.
    let hasTeam =
      placement.scopeOf({ facts: { workspace: placement.workspace }, properties: {} }).teams.length > 0;
    let done = 0;
    for await (const item of items) {
      if (item?.kind === 'memory') {
        const scope = placement.place(item, reading);
        scope.count++;
        hasTeam ||= scope.teams.length > 0;
        credentials.checkMemory(
          item.draft,
          item.place,
          scope.teams.length > 0 && !placement.holdsAlready(item.draft),
        );
      }
      if (item?.kind === 'link') credentials.checkLink(item.draft, item.place, hasTeam);
      if (item) stage.add(item);
      if (++done % ITEMS_PER_TURN && item?.kind !== 'conversation') continue;
      await checkpoint(call, NOTHING_CHANGED, { label: 'Reading', done, total: null });
    }
    const { metAmbiguous, provenOrder } = reading.dates;
    if (!metAmbiguous || !provenOrder) return { stage, format, placement, credentials };
  } catch (error) {
    stage.close();
    throw toFileError(error, path);
  } finally {
    for (const spool of spools) rmSync(spool, { recursive: true, force: true });
  }
  // A later date showed how to read an earlier one.
  stage.close();
  return stageSource(call, path, { ...input, date_order: reading.dates.provenOrder });
}
