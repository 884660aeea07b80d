import { create } from 'zustand';
import type { Bridge } from '../../shared/events';
import { ipcBridge } from '../desktop/ipc-bridge';
import { httpBridge } from './http-bridge';

export const useConnected = create<boolean>(() => true);

/** The window's way to the store. The view inside a conversation is built with another in this file's place. */
export const bridge: Bridge =
  ipcBridge ??
  httpBridge(new URLSearchParams(location.search).get('token') ?? '', (connected) =>
    useConnected.setState(connected, true),
  );
