import { hashKey, keepPreviousData, skipToken, useQuery as useAnswer } from '@tanstack/react-query';
import { useCallback, useRef } from 'react';
import { toOutcome, type Failure, type Outcome } from '../../shared/errors';
import type { Input, OperationName, Output } from '../../shared/operations';
import { runUntil } from './client';
import { askAgain, queryClient, type Refresh } from './query-client';

export interface Query<Data> {
  /** The latest answer. It stays while a newer one is on its way, also for another input. */
  data: Data | undefined;
  error: Failure | undefined;
  /** The present input has no answer yet. */
  loading: boolean;
  refetch: () => void;
}

/** A failure is an answer too, so that it stays on screen while the question is asked again. */
interface Answer<Name extends OperationName> {
  answered: Input<Name>;
  outcome: Outcome<Output<Name>>;
}

/** The answer of an operation, kept up to date. A null input asks nothing. */
export function useQuery<Name extends OperationName>(
  name: Name,
  input: Input<Name> | null,
  { refresh = 'any' }: { refresh?: Refresh } = {},
): Query<Output<Name>> & { /** The input that `data` answers. */ answered?: Input<Name> | undefined } {
  const underWay = useRef<Promise<unknown>>(undefined);
  async function ask(answered: Input<Name>, signal: AbortSignal): Promise<Answer<Name>> {
    // Of the inputs that come while one is being answered, as in typing or scrolling, only the last is asked.
    await underWay.current;
    signal.throwIfAborted();
    // A preview may take long, and holds up the work behind it.
    const asking = toOutcome(() => runUntil('dry_run' in answered ? signal : undefined)(name, answered));
    underWay.current = asking;
    return { answered, outcome: await asking };
  }

  const queryKey = [name, input];
  const { data: answer, isPlaceholderData } = useAnswer<Answer<Name>>(
    {
      queryKey,
      queryFn: input ? ({ signal }) => ask(input, signal) : skipToken,
      placeholderData: keepPreviousData,
      meta: { refresh },
    },
    queryClient,
  );
  const queryHash = hashKey(queryKey);
  const refetch = useCallback(() => {
    const query = queryClient.getQueryCache().get(queryHash);
    if (query) void askAgain(query);
  }, [queryHash]);

  if (!input || !answer) return { data: undefined, error: undefined, loading: !!input, refetch };
  const { answered, outcome } = answer;
  const loading = isPlaceholderData;
  return outcome.ok
    ? { data: outcome.value, answered, error: undefined, loading, refetch }
    : { data: undefined, error: loading ? undefined : outcome.error, loading, refetch };
}
