import { LoaderCircle } from 'lucide-react';
import { use, type ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import type { Query } from '../api/use-query';
import { navigate, useRoute } from '../app/navigation';
import { Button } from './button';
import { LeaveDialog } from './dialog';
import { Callout } from './feedback';
import { remedyInWindow } from './remedies';

export function FailureNote({
  failure,
  action,
}: {
  failure: Failure | undefined;
  action?: ReactNode;
}): ReactNode {
  const here = useRoute(({ screen, section }) => (section ? `${screen}/${section}` : screen));
  const leaveDialog = use(LeaveDialog);
  if (!failure) return null;
  const { text, place } = remedyInWindow(failure.remediation);
  const way = place && place.path !== here && (
    <Button
      size="small"
      onClick={() => {
        navigate(place.path);
        void leaveDialog?.();
      }}
    >
      {place.label}
    </Button>
  );
  return (
    <Callout
      tone={failure.code === 'CANCELLED' ? 'neutral' : 'danger'}
      title={failure.message}
      action={action ?? way}
    >
      {text}
    </Callout>
  );
}

/** Shows a query's answer once there is one, else its failure. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Query<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (query.error) return <FailureNote failure={query.error} />;
  if (query.data !== undefined) return children(query.data);
  return (
    <div className="loading" role="img" aria-label="Loading">
      <LoaderCircle className="spin" />
    </div>
  );
}
