/** An import leaves a placeholder at the missing end of a relationship. It is no memory until someone writes in it. */
import type { Memory } from '../../../shared/memory';
import { clause } from '../../platform/db/sql';

export const isPlaceholder = ({ meta, content }: Pick<Memory, 'meta' | 'content'>): boolean =>
  meta.placeholder === true && content === '';

/** The condition is that of a partial index. */
export const PLACEHOLDER_ROWS =
  "SELECT row FROM memories INDEXED BY memories_placeholders WHERE content = '' AND fields ->> '$.meta.placeholder' IS 1";

export const NO_PLACEHOLDER = clause(`memories.row NOT IN (${PLACEHOLDER_ROWS})`);
