import type { Output } from '../../../shared/operations';

/** The kind by which the legend hides them. */
export const GHOSTS = 'ghosts';

/** A name that links lead to, and that no memory has yet. */
export type Ghost = Output<'list_missing_links'>['missing'][number];

export const NO_GHOSTS: readonly Ghost[] = [];
