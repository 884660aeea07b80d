/** What is hidden is remembered on this device, as the filters are. */
import * as z from 'zod';
import { MAX_JSON_LENGTH } from '../../shared/limits';
import { setPreference, usePreferences } from '../app/preferences';
import { HIDDEN_PARTS, type Hidden } from './data/visible';
import { useGraph } from './state';

const KEY = 'graph.hidden';
/** All preferences share one limit. */
const MAX_SAVED_LENGTH = MAX_JSON_LENGTH / 2;
const savedSchema = z.record(z.string(), z.array(z.string()));

export function hide(change: Partial<Hidden>): void {
  const hidden = { ...useGraph.getState().hidden, ...change };
  useGraph.setState({ hidden });
  let room = MAX_SAVED_LENGTH;
  const saved = HIDDEN_PARTS.toReversed().map((part) => [
    part,
    [...hidden[part]].filter((key) => (room -= key.length + 3) > 0),
  ]);
  setPreference(KEY, Object.fromEntries(saved));
}

let isRestored = false;

/** Call it before the screen is first drawn. */
export function restoreHidden(): void {
  if (isRestored) return;
  isRestored = true;
  const saved = savedSchema.safeParse(usePreferences.getState()[KEY]).data;
  if (saved)
    useGraph.setState({
      hidden: Object.fromEntries(
        HIDDEN_PARTS.map((part) => [part, new Set(saved[part])]),
      ) as unknown as Hidden,
    });
}
