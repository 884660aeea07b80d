import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { removeQuietly } from '../core/platform/remove-quietly';

/**
 * The release before kept drafts in `localStorage`, whose log still holds those that were saved and erased since.
 * Once a page has opened its journal, it has taken over the unsaved ones. Call it before any page loads.
 */
export function removeOldDrafts(profile: string): void {
  if (existsSync(join(profile, 'Service Worker', 'CacheStorage')))
    removeQuietly(join(profile, 'Local Storage'));
}
