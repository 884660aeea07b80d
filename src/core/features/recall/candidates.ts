import type { Memory } from '../../../shared/memory';
import { MEMORY_DEFAULTS } from '../../model/memory/fields';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, oneOf, type Clause } from '../../platform/db/sql';
import { TURNS, type Corpus } from '../../search/document-rows';
import { SIGNALS, type Signals } from '../../search/signals';
import type { Found } from './found';

/** An archived memory was put away, so an active one that matches about as well comes first. */
const ARCHIVED_FACTOR = 0.8;
const EXPIRED_FACTOR = 0.7;
const DONE_FACTOR = 0.9;
/** With no confidence or no effectiveness at all. From the default up, neither counts. */
const DISTRUSTED_FACTOR = 0.6;

const trustIn = (value: number | null, enough: number): number =>
  DISTRUSTED_FACTOR + (1 - DISTRUSTED_FACTOR) * Math.min(1, (value ?? enough) / enough);

type Facts = Pick<
  Memory,
  'id' | 'title' | 'status' | 'importance' | 'strength' | 'use_count' | 'last_used' | 'created_at'
> & {
  row: number;
  session: string | null;
  tags: string[] | null;
  entities: string[] | null;
  bytes: number;
  files: string[] | null;
  folder: string | null;
  done: number | null;
  valid_until: string | null;
  confidence: number | null;
  effectiveness: number | null;
};

export interface Candidate extends Found, Facts {
  signals: Signals;
  /** By how much its cosine passes that of a chance match, if it is embedded. */
  nearness?: number;
  /** It is so near that no other evidence is needed. */
  isSurelyNear?: boolean;
  /** The reranker's own score, if that read it. */
  logit?: number;
  /** The match that shares a name with it, and its text. */
  reachedFrom?: { seed: Candidate; text: string };
  /** The question that it follows in its session. */
  question?: Candidate | undefined;
  /** The query names one of its files. */
  isAboutFile?: boolean;
}

const MEMORY_FACTS = `'title', title, 'status', status, 'importance', importance, 'strength', strength,
  'use_count', use_count, 'last_used', last_used, 'tags', fields -> '$.tags', 'entities', fields -> '$.entities',
  'files', fields -> '$.context.files_involved', 'folder', fields ->> '$.context.working_directory',
  'done', fields ->> '$.done', 'valid_until', fields ->> '$.valid_until',
  'confidence', fields ->> '$.confidence', 'effectiveness', fields ->> '$.effectiveness'`;
/** Its opening stands in for a title. */
const TURN_FACTS = `'title', substr(content, 1, 80), 'status', 'active', 'importance', 0, 'strength', 1,
  'use_count', 0, 'last_used', created_at, 'tags', NULL, 'entities', NULL, 'files', NULL, 'folder', NULL,
  'done', NULL, 'valid_until', NULL, 'confidence', NULL, 'effectiveness', NULL`;

const NO_SIGNALS = Object.fromEntries(SIGNALS.map((signal) => [signal, 0])) as Signals;

/** The documents that some stage of one recall has brought up. None that the filter excludes gets in. */
export class Candidates {
  private readonly byRow = new Map<number, Candidate>();

  constructor(
    private readonly db: Database,
    readonly where: Clause,
    private readonly weights: Signals,
    /** The time that the answer is to hold for. */
    private readonly at: string,
    readonly corpus: Corpus,
  ) {}

  get(row: number): Candidate | undefined {
    return this.byRow.get(row);
  }

  all(): Candidate[] {
    return [...this.byRow.values()];
  }

  admitRows(rows: readonly number[]): void {
    const fresh = rows.filter((row) => !this.byRow.has(row));
    if (fresh.length) this.admit(oneOf(`${this.corpus.table}.row`, fresh));
  }

  /** Returns those that meet the condition, whether or not they were in already. */
  admit(condition: Clause): Candidate[] {
    const { sql, params } = allOf(condition, this.where);
    const rows = jsonRows<Facts>(
      this.db,
      `SELECT json_object('row', row, 'id', id, 'created_at', created_at, 'session', session, 'bytes', octet_length(content),
         ${this.corpus === TURNS ? TURN_FACTS : MEMORY_FACTS}) AS json
       FROM ${this.corpus.table} WHERE ${sql}`,
      params,
    );
    return rows.map((facts) => {
      const candidate =
        this.byRow.get(facts.row) ??
        Object.assign(facts, {
          score: 0,
          why: [],
          words: [],
          signals: { ...NO_SIGNALS },
        });
      this.byRow.set(facts.row, candidate);
      return candidate;
    });
  }

  /** By the signals that are known so far, best first. */
  ranked(): Candidate[] {
    const candidates = this.all();
    for (const candidate of candidates) {
      const sum = SIGNALS.reduce(
        (total, signal) => total + this.weights[signal] * candidate.signals[signal],
        0,
      );
      const { status, done, valid_until, confidence, effectiveness } = candidate;
      candidate.score =
        Math.max(0, sum) *
        (status === 'archived' ? ARCHIVED_FACTOR : 1) *
        (done ? DONE_FACTOR : 1) *
        (valid_until && valid_until <= this.at ? EXPIRED_FACTOR : 1) *
        trustIn(confidence, MEMORY_DEFAULTS.confidence) *
        trustIn(effectiveness, 0.7);
    }
    return candidates.sort((a, b) => b.score - a.score || b.row - a.row);
  }
}
