import type { operations } from '../shared/operations';
import { accessFeature } from './features/access/feature';
import { activityFeature } from './features/activity/feature';
import { backupFeature } from './features/backup/feature';
import { clientsFeature } from './features/clients/feature';
import { conflictsFeature } from './features/conflicts/feature';
import { conversationsFeature } from './features/conversations/feature';
import { erasureFeature } from './features/erasure/feature';
import { explorerFeature } from './features/explorer/feature';
import { foldersFeature } from './features/folders/feature';
import { healthFeature } from './features/health/feature';
import { hooksFeature } from './features/hooks/feature';
import { learningFeature } from './features/learning/feature';
import { safetyFeature } from './features/masking/feature';
import { overviewFeature } from './features/overview/feature';
import { preferencesFeature } from './features/preferences/feature';
import { readsFeature } from './features/reads/feature';
import { recallFeature } from './features/recall/feature';
import { restoreFeature } from './features/restore/feature';
import { reviewFeature } from './features/review/feature';
import { sampleFeature } from './features/sample/feature';
import { createKinds } from './features/storage/kinds';
import { syncFeature } from './features/sync/feature';
import { todayFeature } from './features/today/feature';
import { transferFeature } from './features/transfer/feature';
import { undoFeature } from './features/undo/feature';
import { workspacesFeature } from './features/workspaces/feature';
import type { Feature, Handlers } from './kernel/call';
import { entityFeature } from './model/entity/feature';
import { memoryFeature } from './model/memory/feature';
import { relationshipFeature } from './model/relationship/feature';

/** The features that wrap operations, outermost first, or work in the background. */
export const activeFeatures: readonly Omit<Feature<unknown>, 'handlers'>[] = [
  accessFeature,
  safetyFeature,
  backupFeature,
  syncFeature,
  learningFeature,
  activityFeature,
  readsFeature,
  foldersFeature,
  recallFeature,
  transferFeature,
  undoFeature,
  erasureFeature,
  explorerFeature,
];

/** The type checker refuses this while any operation lacks a handler. */
export const handlers: Handlers<typeof operations> = {
  ...memoryFeature.handlers,
  ...relationshipFeature.handlers,
  ...overviewFeature.handlers,
  ...workspacesFeature.handlers,
  ...recallFeature.handlers,
  ...reviewFeature.handlers,
  ...todayFeature.handlers,
  ...syncFeature.handlers,
  ...conflictsFeature.handlers,
  ...transferFeature.handlers,
  ...foldersFeature.handlers,
  ...activityFeature.handlers,
  ...learningFeature.handlers,
  ...safetyFeature.handlers,
  ...explorerFeature.handlers,
  ...clientsFeature.handlers,
  ...preferencesFeature.handlers,
  ...healthFeature.handlers,
  ...backupFeature.handlers,
  ...restoreFeature.handlers,
  ...erasureFeature.handlers,
  ...undoFeature.handlers,
  ...accessFeature.handlers,
  ...entityFeature.handlers,
  ...sampleFeature.handlers,
  ...conversationsFeature.handlers,
  ...hooksFeature.handlers,
};

export const KINDS = createKinds(activeFeatures.flatMap(({ onErase }) => onErase ?? []));
export const BEFORE_SENDING = activeFeatures.flatMap(({ beforeSending }) => beforeSending ?? []);
