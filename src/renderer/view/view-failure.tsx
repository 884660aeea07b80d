import type { ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import { Callout } from '../kit';

/** The window's note leads to its screens, which the view does not have. */
export const ViewFailure = ({ failure }: { failure: Failure | undefined }): ReactNode =>
  failure && (
    <Callout tone="danger" title={failure.message}>
      {failure.remediation}
    </Callout>
  );
