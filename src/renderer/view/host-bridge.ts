/** The view's way to the store: tools that the host of the conversation passes on to Loci. */
import { App } from '@modelcontextprotocol/ext-apps';
import { create } from 'zustand';
import { VIEW_TOOLS, type ViewAnswer } from '../../shared/app-view';
import type { Outcome } from '../../shared/errors';
import type { Bridge, LociEvent } from '../../shared/events';
import { VERSION } from '../../shared/version';

const UNREACHABLE: Outcome<never> = {
  ok: false,
  error: {
    code: 'SERVICE_UNAVAILABLE',
    message: 'Loci cannot be reached from this conversation.',
    remediation: 'Check that it is still connected, or use the Loci app.',
  },
};

export const host = new App({ name: 'Loci', version: VERSION });

/** False until Loci has said that this client may write. */
export const useMayWrite = create<boolean>(() => false);

const listeners = new Set<(event: LociEvent) => void>();

/** No commit is announced here, so the view reads again after its own, and when the person comes back to it. */
export const readAgain = (): void =>
  listeners.forEach((listener) =>
    listener({ type: 'changes', memories: [], relationships: [], positions: [], reload: true }),
  );

export const bridge: Bridge = {
  async call(operation, input) {
    const writes = VIEW_TOOLS.view_write.some((name) => name === operation);
    const result = await host
      .callServerTool({ name: writes ? 'view_write' : 'view_read', arguments: { operation, input } })
      .catch(() => undefined);
    const answer = result?.structuredContent as ViewAnswer | undefined;
    if (answer?.ok === undefined) return UNREACHABLE;
    useMayWrite.setState(!answer.read_only, true);
    if (writes) readAgain();
    return answer;
  },
  cancel: () => {},
  subscribe(listener) {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
};
