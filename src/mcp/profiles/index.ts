import type { Profile } from '../tool';

/** Loaded on demand, so that a helper pays only for its own. */
export const PROFILES = {
  loci: () => import('./loci'),
  official: () => import('./official'),
  memorygraph: () => import('./memorygraph'),
  cortexgraph: () => import('./cortexgraph'),
  recall: () => import('./recall'),
} satisfies Record<string, () => Promise<{ profile: Profile }>>;

export type ProfileName = keyof typeof PROFILES;
export const PROFILE_NAMES = Object.keys(PROFILES) as ProfileName[];
