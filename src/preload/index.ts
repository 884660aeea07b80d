import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Desktop, DesktopRequest, Wire } from '../shared/desktop';
import { CHANNELS } from '../shared/desktop-channels';
import type { Outcome } from '../shared/errors';

/** The page is given the message alone: Electron's event would hand it `ipcRenderer`. */
function listen<Message>(channel: string, listener: (message: Message) => void): () => void {
  const relay = (_event: unknown, message: Message): void => listener(message);
  ipcRenderer.on(channel, relay);
  return () => void ipcRenderer.off(channel, relay);
}

function join<Member>(members: Set<Member>, member: Member): () => void {
  members.add(member);
  return () => void members.delete(member);
}

const requestListeners = new Set<(request: DesktopRequest) => void>();
const unheard: DesktopRequest[] = [];
listen<DesktopRequest>(CHANNELS.request, (request) => {
  if (requestListeners.size === 0) unheard.push(request);
  for (const listener of requestListeners) listener(request);
});

const savers = new Set<() => Promise<boolean>>();
listen(CHANNELS.save, () => {
  void Promise.allSettled([...savers].map(async (save) => save())).then((results) =>
    ipcRenderer.send(
      CHANNELS.saved,
      results.every((result) => result.status === 'rejected' || result.value !== false),
    ),
  );
});

contextBridge.exposeInMainWorld('loci', {
  call: (operation, json, requestId) => ipcRenderer.invoke(CHANNELS.call, operation, json, requestId),
  cancel: (requestId) => void ipcRenderer.invoke(CHANNELS.cancel, requestId),
  subscribe: (listener) => listen(CHANNELS.event, listener),
} satisfies Wire);

contextBridge.exposeInMainWorld('lociDesktop', {
  async ask(name, input) {
    const outcome: Outcome<never> = await ipcRenderer.invoke(CHANNELS.ask, name, input);
    return outcome.ok ? outcome.value : Promise.reject(outcome.error);
  },
  pathOf: (file) => webUtils.getPathForFile(file),
  onRequest(listener) {
    for (const request of unheard.splice(0)) listener(request);
    return join(requestListeners, listener);
  },
  onState: (listener) => listen(CHANNELS.state, listener),
  beforeQuit: (save) => join(savers, save),
} satisfies Desktop);
