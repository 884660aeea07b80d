import type { Feature } from './app/feature';

// Not in main.tsx: Vite would hoist these imports, and their styles, above the kit's.
export const features = Object.values(
  import.meta.glob<Feature>('./*/feature.tsx', { eager: true, import: 'feature' }),
);
