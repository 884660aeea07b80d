import { useEffect, useRef, useState } from 'react';
import { toFailure, type Failure } from '../../shared/errors';
import type { Progress } from '../../shared/events';
import { run } from '../api/client';
import { attempt } from '../app/toasts';
import type { Picked } from './picked';
import { upload } from './pieces';

interface Source {
  /** What `import_memories` takes, once it is there. */
  source?: { path: string } | { upload_id: string };
  progress?: Progress;
  error?: Failure;
}

/** Uploads what has no path. The upload is removed when the component has gone and `keepFor`'s work is over. */
export function useSource(picked: Picked): Source & { keepFor: (work: Promise<unknown>) => void } {
  const [state, setState] = useState<Source>({});
  const inUse = useRef<Promise<unknown>>(undefined);
  useEffect(() => {
    if ('path' in picked) return;
    const mounted = new AbortController();
    const uploaded = upload(picked.files, (progress) => setState({ progress }), mounted.signal).then(
      (upload_id) => {
        setState({ source: { upload_id } });
        return upload_id;
      },
      (error: unknown) => setState({ error: toFailure(error) }),
    );
    const discard = async (): Promise<void> => {
      const upload_id = await uploaded;
      await Promise.allSettled([inUse.current]);
      if (upload_id) await run('discard_upload', { upload_id });
    };
    return () => {
      mounted.abort();
      attempt(discard);
    };
  }, [picked]);
  const keepFor = (work: Promise<unknown>): void => void (inUse.current = work);
  return { ...('path' in picked ? { source: { path: picked.path } } : state), keepFor };
}
