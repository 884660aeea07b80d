import type { MemoryCard } from '../../../shared/memory';

/** A memory that belongs in an answer. */
export interface Found {
  row: number;
  id: string;
  title: string;
  /** If it was read already. */
  card?: MemoryCard | undefined;
  score: number;
  /** The query's words that it has. */
  words: string[];
  /** Any other reasons. */
  why: string[];
  /** Ratings or use have moved it. */
  isRated?: boolean;
  /** The problem that it failed for, where the answer is about that one. */
  failedFor?: string | undefined;
  /** Where its passage nearest in meaning begins. */
  passageStart?: number | undefined;
}
