import { DAY_MS } from '../../shared/time';
import type { Database } from './db/database';
import type { Environment } from './environment';
import type { Services } from './services';

export type Fetch = (
  url: string,
  request: {
    method?: string;
    headers: Record<string, string>;
    body?: string;
    redirect?: 'manual';
    signal: AbortSignal;
  },
) => Promise<Response>;

/** Tests pass their own, to run many devices with clocks that disagree. */
export interface Sources {
  nowMs: () => number;
  newId: () => string;
  /** How long an answer waits for what it can do without, such as git. */
  patienceMs: number;
  /** In place of the network. */
  fetch?: Fetch;
}

/** An open database and its surroundings: all that the platform knows of a store. */
export interface Runtime extends Sources {
  db: Database;
  environment: Environment;
  services: Services;
}

export function closeStore({ services, db }: Runtime): void {
  services.dispose();
  db.close();
}

export const now = ({ nowMs }: Pick<Sources, 'nowMs'>): string => new Date(nowMs()).toISOString();

export const daysAgo = ({ nowMs }: Pick<Sources, 'nowMs'>, days: number): string =>
  new Date(nowMs() - days * DAY_MS).toISOString();
