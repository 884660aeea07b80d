import type * as z from 'zod';
import { accessOperations } from './access';
import { activityOperations } from './activity';
import { backupOperations } from './backup';
import { clientsOperations } from './clients';
import { conflictOperations } from './conflicts';
import { conversationOperations } from './conversations';
import { entityOperations } from './entity';
import { erasureOperations } from './erasure';
import { explorerOperations } from './explorer';
import { folderOperations } from './folders';
import { healthOperations } from './health';
import { hookOperations } from './hooks';
import { learningOperations } from './learning';
import { memoryOperations } from './memory';
import { overviewOperations } from './overview';
import { preferencesOperations } from './preferences';
import { recallOperations } from './recall';
import { relationshipOperations } from './relationship';
import { restoreOperations } from './restore';
import { reviewOperations } from './review';
import { safetyOperations } from './safety';
import { sampleOperations } from './sample';
import { syncOperations } from './sync';
import { todayOperations } from './today';
import { transferOperations } from './transfer';
import { undoOperations } from './undo';
import { workspaceOperations } from './workspaces';

/** Everything Loci can do. IPC, HTTP, MCP and the command line are views of this table. */
export const operations = {
  ...memoryOperations,
  ...relationshipOperations,
  ...overviewOperations,
  ...workspaceOperations,
  ...recallOperations,
  ...reviewOperations,
  ...todayOperations,
  ...syncOperations,
  ...conflictOperations,
  ...transferOperations,
  ...folderOperations,
  ...activityOperations,
  ...learningOperations,
  ...safetyOperations,
  ...explorerOperations,
  ...clientsOperations,
  ...preferencesOperations,
  ...healthOperations,
  ...backupOperations,
  ...restoreOperations,
  ...erasureOperations,
  ...undoOperations,
  ...accessOperations,
  ...entityOperations,
  ...sampleOperations,
  ...conversationOperations,
  ...hookOperations,
};

export type OperationName = keyof typeof operations;
/** What a caller sends. */
export type Input<Name extends OperationName> = z.input<(typeof operations)[Name]['input']>;
/** What a handler gets: validated, with defaults filled in. */
export type ParsedInput<Name extends OperationName> = z.output<(typeof operations)[Name]['input']>;
export type Output<Name extends OperationName> = z.output<(typeof operations)[Name]['output']>;

export type Run = <Name extends OperationName>(name: Name, input: Input<Name>) => Promise<Output<Name>>;

export function isOperationName(name: string): name is OperationName {
  return Object.hasOwn(operations, name);
}
