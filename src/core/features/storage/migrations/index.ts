import type { Progress } from '../../../../shared/events';
import type { Database } from '../../../platform/db/database';
import { learningTables } from './v1/learning';
import { memoryTables } from './v1/memories';
import { recallTables } from './v1/recall';
import { recordTables } from './v1/records';
import { reviewTables } from './v1/review';
import { safetyTables } from './v1/safety';
import { syncTables } from './v1/sync';
import { transferTables } from './v1/transfer';
import { conversationTables } from './v2/conversations';
import { folderTables } from './v2/folders';
import { format1Remains, kernelTables } from './v2/kernel';
import { regroup } from '../../../model/memory/groups';
import { groupTables } from './v2/groups';
import { giveKeys } from './v2/keys';
import { mapTables } from './v2/map';
import { memoryChanges } from './v2/memories';
import { recallChanges } from './v2/recall';
import { syncChanges } from './v2/sync';
import { deriveAgain, textChanges } from './v2/text';
import { todayTables } from './v2/today';
import { undoChanges } from './v2/undo';

export type Report = (progress: Progress) => void;

/** SQL, or what SQL cannot do. */
type Step = string | ((db: Database, report: Report) => void);
export type Migration = Step | readonly Step[];

/** Entry N takes a file from format N to N + 1. A released entry never changes; add a new one. */
export const MIGRATIONS: readonly Migration[] = [
  [
    recordTables,
    memoryTables,
    recallTables,
    reviewTables,
    syncTables,
    transferTables,
    learningTables,
    safetyTables,
  ].join('\n'),
  [
    kernelTables,
    groupTables,
    giveKeys,
    syncChanges,
    memoryChanges,
    textChanges,
    undoChanges,
    recallChanges,
    conversationTables,
    folderTables,
    mapTables,
    todayTables,
    format1Remains,
    regroup,
    deriveAgain,
  ],
];

export function applyMigrations(
  db: Database,
  migrations: readonly Migration[],
  report: Report = () => {},
): void {
  for (const step of migrations.flat()) {
    if (typeof step === 'string') db.exec(step);
    else step(db, report);
  }
}
