import { useState } from 'react';

interface Settled {
  has: (key: string) => boolean;
  /** Takes the row away at once, so that the next key acts on the next row, and puts it back if the work fails. */
  settle: (key: string, work: () => Promise<unknown>) => Promise<void>;
  bringBack: (key: string) => void;
}

/** The rows that the person has dealt with, among those that the store's latest answer still has. */
export function useSettled(listed: readonly string[]): Settled {
  const [keys, setKeys] = useState<string[]>([]);
  if (keys.some((key) => !listed.includes(key))) setKeys(keys.filter((key) => listed.includes(key)));
  const bringBack = (key: string): void => setKeys((held) => held.filter((other) => other !== key));
  return {
    has: (key) => keys.includes(key),
    bringBack,
    async settle(key, work) {
      setKeys((held) => [...held, key]);
      try {
        await work();
      } catch (error) {
        bringBack(key);
        throw error;
      }
    },
  };
}
