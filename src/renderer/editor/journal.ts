/** Unsaved text waits in the page's own storage, so that it outlives a crash or a lost server. */
import type { Unsaved } from './draft';

const PREFIX = 'draft ';
const PAGE = crypto.randomUUID();

const keysOf = (page = ''): string[] =>
  Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + page));

export function openJournal(): (unsaved: Unsaved | null) => void {
  const key = `${PREFIX}${PAGE} ${crypto.randomUUID()}`;
  return (unsaved) => {
    try {
      if (unsaved) localStorage.setItem(key, JSON.stringify(unsaved));
      else localStorage.removeItem(key);
    } catch {
      // The storage is full or forbidden. Saving goes on, and leaving the page with unsaved text asks first.
    }
  };
}

/** Hands over what other pages left unsaved, each as soon as that page is gone. */
export async function recoverJournals(resume: (unsaved: Unsaved) => void): Promise<void> {
  // A page holds its lock for life, and the browser lets go of it however the page ends.
  void navigator.locks.request(PREFIX + PAGE, () => new Promise(() => {}));
  const pages = new Set(keysOf().map((key) => key.split(' ')[1]));
  pages.delete(PAGE);
  await Promise.all(
    [...pages].map((page) =>
      navigator.locks.request(PREFIX + page, () => {
        for (const key of keysOf(page)) {
          const unsaved = JSON.parse(localStorage.getItem(key) ?? 'null') as Unsaved | null;
          localStorage.removeItem(key);
          if (unsaved) resume(unsaved);
        }
      }),
    ),
  );
}
