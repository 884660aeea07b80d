import type { operations } from '../shared/operations';
import type { Feature, Handlers } from './call';
import { accessFeature } from './access/feature';
import { backupFeature } from './backup/feature';
import { clientsFeature } from './clients/feature';
import { entityFeature } from './entity/feature';
import { explorerFeature } from './explorer/feature';
import { healthFeature } from './health/feature';
import { learningFeature } from './learning/feature';
import { memoryFeature } from './memory/feature';
import { overviewFeature } from './overview/feature';
import { preferencesFeature } from './preferences/feature';
import { recallFeature } from './recall/feature';
import { relationshipFeature } from './relationship/feature';
import { reviewFeature } from './review/feature';
import { safetyFeature } from './safety/feature';
import { sampleFeature } from './sample/feature';
import { syncFeature } from './sync/feature';
import { transferFeature } from './transfer/feature';

/** The features that wrap operations, outermost first, or work in the background. */
export const activeFeatures: readonly Omit<Feature<unknown>, 'handlers'>[] = [
  accessFeature,
  safetyFeature,
  backupFeature,
  syncFeature,
  learningFeature,
  recallFeature,
  transferFeature,
];

/** The type checker refuses this while any operation lacks a handler. */
export const handlers: Handlers<typeof operations> = {
  ...memoryFeature.handlers,
  ...relationshipFeature.handlers,
  ...overviewFeature.handlers,
  ...recallFeature.handlers,
  ...reviewFeature.handlers,
  ...syncFeature.handlers,
  ...transferFeature.handlers,
  ...learningFeature.handlers,
  ...safetyFeature.handlers,
  ...explorerFeature.handlers,
  ...clientsFeature.handlers,
  ...preferencesFeature.handlers,
  ...healthFeature.handlers,
  ...backupFeature.handlers,
  ...accessFeature.handlers,
  ...entityFeature.handlers,
  ...sampleFeature.handlers,
};
