/**
 * Unsaved text waits in the browser's profile, so that it outlives a crash, a full disk or a lost server.
 * It lies in Cache Storage, where an entry is a file that goes when it is deleted. `localStorage` and IndexedDB
 * leave deleted values in their logs, beyond the reach of an erasure.
 */

type Kind = 'editor' | 'capture';

/** An entry is `KIND/PAGE/DRAFT/VERSION` under this. A cache takes only web addresses, and asks none of them. */
const ROOT = 'https://drafts.invalid/';
const PAGE = crypto.randomUUID();

let opened: Promise<Cache> | undefined;
/** Whether the latest one got there. */
let writes = Promise.resolve(true);

/** `Response.json` holds the page up half as long again for a long text. */
const toResponse = (value: unknown): Response => new Response(new Blob([JSON.stringify(value)]));

async function open(): Promise<Cache> {
  // A page holds its lock for life, and the browser lets go of it however the page ends.
  void navigator.locks.request(ROOT + PAGE, () => new Promise(() => {}));
  const cache = await caches.open('drafts');
  // What the release before left unsaved.
  for (const [key, value] of Object.entries<string>(localStorage)) {
    const isCapture = key === 'capture-draft';
    if (!isCapture && !key.startsWith('draft ')) continue;
    const entry = `${ROOT}${isCapture ? 'capture' : 'editor'}/released/${encodeURIComponent(key)}/0`;
    await cache.put(entry, toResponse(isCapture ? value : JSON.parse(value)));
    localStorage.removeItem(key);
  }
  return cache;
}

const journals = (): Promise<Cache> => (opened ??= open());

/** Once all that was written so far is on its way to the disk, and what it replaced is gone. False if it failed. */
export const journalsWritten = (): Promise<boolean> => writes;

/** Null empties it. A version is sent at once, since the page may end, and the one before stays until it is whole. */
export function openJournal(kind: Kind): (unsaved: object | string | null) => void {
  const draft = `${ROOT}${kind}/${PAGE}/${crypto.randomUUID()}/`;
  let versions = 0;
  let held: string | undefined;
  return (unsaved) => {
    const entry = unsaved === null ? undefined : `${draft}${versions++}`;
    const put = entry && journals().then((cache) => cache.put(entry, toResponse(unsaved)));
    writes = Promise.allSettled([put, writes])
      .then(async ([{ status }]) => {
        if (status === 'rejected') return false;
        const replaced = held;
        held = entry;
        if (replaced) await (await journals()).delete(replaced);
        return true;
      })
      // The storage is full or forbidden. Saving goes on, and leaving the page with unsaved text asks first.
      .catch(() => false);
  };
}

/** Hands over what other pages left unsaved, each as soon as that page is gone. `resume` must journal it anew. */
export async function recoverJournals(kind: Kind, resume: (unsaved: never) => void): Promise<void> {
  const cache = await journals();
  const entriesOf = async (start: string): Promise<string[]> =>
    (await cache.keys()).map(({ url }) => url).filter((url) => url.startsWith(`${ROOT}${kind}/${start}`));
  const partsOf = (entry: string): string[] => entry.slice(ROOT.length).split('/');

  async function takeOver(page: string): Promise<void> {
    const entries = await entriesOf(`${page}/`);
    entries.sort((a, b) => Number(partsOf(a)[3]) - Number(partsOf(b)[3]));
    for (const latest of new Map(entries.map((entry) => [partsOf(entry)[2], entry])).values()) {
      const response = await cache.match(latest);
      if (response) resume((await response.json()) as never);
    }
    if (await writes) for (const entry of entries) await cache.delete(entry);
  }

  const pages = new Set((await entriesOf('')).map((entry) => partsOf(entry)[1] ?? ''));
  pages.delete(PAGE);
  await Promise.all([...pages].map((page) => navigator.locks.request(ROOT + page, () => takeOver(page))));
}
