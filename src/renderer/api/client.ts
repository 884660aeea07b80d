import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import { fromOutcome } from '../../shared/errors';
import type { Bridge, Changes, LociEvent } from '../../shared/events';
import type { Run } from '../../shared/operations';
import { ipcBridge } from '../desktop/ipc-bridge';
import { httpBridge } from './http-bridge';

export const useConnected = create<boolean>(() => true);

const bridge: Bridge =
  ipcBridge ??
  httpBridge(new URLSearchParams(location.search).get('token') ?? '', (connected) =>
    useConnected.setState(connected, true),
  );

/** Runs an operation as the person. A failure is thrown as a `LociError`. */
export const run = (async (name, input) => fromOutcome(await bridge.call(name, input))) as Run;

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
