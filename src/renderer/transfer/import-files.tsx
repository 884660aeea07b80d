/** What a dry run has to say of single files. */
import type { ReactNode } from 'react';
import { LEFT_OUT_REASONS } from '../../shared/note-files';
import type { ImportReport } from '../../shared/operations/transfer';
import { plural } from '../../shared/plural';
import { sum } from '../../shared/sum';
import { describeCredentials, placeInWords, someOf } from '../../shared/transfer-words';
import { Callout, Checkbox } from '../kit';

const MAX_NAMES_SHOWN = 50;

export function CredentialsFound({
  credentials,
  masks,
  onChange,
}: Pick<ImportReport, 'credentials'> & {
  masks: boolean | undefined;
  onChange: (masks: boolean) => void;
}): ReactNode {
  if (credentials.found === 0) return null;
  return (
    <Callout
      tone={credentials.masked < credentials.found ? 'warning' : 'neutral'}
      title={describeCredentials(credentials)}
      action={
        <Checkbox label="Mask credentials" checked={masks ?? credentials.masked > 0} onChange={onChange} />
      }
    >
      <ul className="plain-list import-problems small" tabIndex={0} aria-label="Credentials">
        {credentials.places.map((place, index) => (
          <li key={index}>
            {placeInWords(place)} <span className="muted">{place.kinds.join(', ')}</span>
          </li>
        ))}
      </ul>
    </Callout>
  );
}

export function FilesLeftOut({
  report: { left_out, files_read, missing_notes },
}: {
  report: ImportReport;
}): ReactNode {
  return (
    <>
      {left_out.length > 0 && (
        <details className="import-details small">
          <summary>
            {plural(files_read, 'file')} read, {sum(left_out.map(({ count }) => count)).toLocaleString('en')}{' '}
            left out
          </summary>
          <dl className="import-problems" tabIndex={0} aria-label="Files left out">
            {left_out.map(({ reason, count, files }) => (
              <div key={reason}>
                <dt>
                  {LEFT_OUT_REASONS[reason]} ({count.toLocaleString('en')})
                </dt>
                <dd className="muted">{someOf(files, count, MAX_NAMES_SHOWN)}</dd>
              </div>
            ))}
          </dl>
        </details>
      )}
      {missing_notes.count > 0 && (
        <details className="import-details small">
          <summary>Links to {plural(missing_notes.count, 'unwritten note')} make no memories</summary>
          <p className="import-problems muted">
            {someOf(missing_notes.names, missing_notes.count, MAX_NAMES_SHOWN)}
          </p>
        </details>
      )}
    </>
  );
}
