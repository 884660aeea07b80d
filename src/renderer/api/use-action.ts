import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { toFailure, type Failure } from '../../shared/errors';
import type { Progress } from '../../shared/events';
import type { OperationName } from '../../shared/operations';
import { toastFailure } from '../app/toasts';
import { cancel, useLociEvent } from './client';
import { queryClient } from './query-client';

interface Action<Args extends unknown[]> {
  start: (...args: Args) => void;
  /** Stops the operation whose progress is followed. */
  cancel: () => void;
  pending: boolean;
  error: Failure | undefined;
  progress: Progress | undefined;
}

interface Options {
  /** The caller shows `error` itself, in place of a toast. */
  inlineError?: boolean;
  /** The operation whose progress to follow. */
  progressOf?: OperationName;
}

/** Work that a button starts. */
export function useAction<Args extends unknown[]>(
  work: (...args: Args) => Promise<unknown>,
  { inlineError = false, progressOf }: Options = {},
): Action<Args> {
  const {
    mutate,
    isPending: pending,
    error,
  } = useMutation(
    {
      mutationFn: (args: Args) => work(...args),
      onError: (thrown) => inlineError || toastFailure(thrown),
    },
    queryClient,
  );
  const [progress, setProgress] = useState<Progress>();
  useLociEvent((event) => {
    if (pending && event.type === 'progress' && event.operation === progressOf) setProgress(event);
  });

  function start(...args: Args): void {
    setProgress(undefined);
    mutate(args);
  }
  return {
    start,
    cancel: () => progressOf && cancel(progressOf),
    pending,
    error: inlineError && error ? toFailure(error) : undefined,
    progress: pending ? progress : undefined,
  };
}
