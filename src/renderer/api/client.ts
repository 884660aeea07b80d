import { useEffect, useEffectEvent } from 'react';
import { v7 as uuid } from 'uuid';
import { fromOutcome } from '../../shared/errors';
import type { Changes, LociEvent } from '../../shared/events';
import type { OperationName, Run } from '../../shared/operations';
import { bridge } from './bridge';

/** This page's calls that are under way, by request id. */
const running = new Map<string, OperationName>();

/** Runs operations that are cancelled when the signal is aborted. With an id, they make one changeset. */
export const runUntil = (signal?: AbortSignal, changesetId?: string): Run =>
  (async (name, input) => {
    const requestId = changesetId ?? uuid();
    const stop = (): void => bridge.cancel(requestId);
    running.set(requestId, name);
    signal?.addEventListener('abort', stop);
    try {
      return fromOutcome(await bridge.call(name, input, requestId));
    } finally {
      signal?.removeEventListener('abort', stop);
      running.delete(requestId);
    }
  }) as Run;

/** Runs an operation as the person. A failure is thrown as a `LociError`. */
export const run = runUntil();

/** Asks this page's calls of an operation to stop. Each that does fails with CANCELLED. */
export function cancel(operation: OperationName): void {
  for (const [requestId, name] of running) if (name === operation) bridge.cancel(requestId);
}

const listeners = new Set<(event: LociEvent) => void>();
bridge.subscribe((event) => listeners.forEach((listener) => listener(event)));

export function subscribe(listener: (event: LociEvent) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function useLociEvent(listener: (event: LociEvent) => void): void {
  const onEvent = useEffectEvent(listener);
  useEffect(() => subscribe((event) => onEvent(event)), []);
}

export const touchesRecords = ({ reload, memories, relationships }: Changes): boolean =>
  reload || memories.length > 0 || relationships.length > 0;
