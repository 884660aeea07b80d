import type { ComponentProps, ReactNode } from 'react';
import { FailureNote } from '../kit';
import { ActionBar } from './action-bar';
import { MemoryTable } from './memory-table';
import { useSelection } from './selection';

interface Props extends Omit<ComponentProps<typeof MemoryTable>, 'selection'> {
  /** Shown when the listing has no rows. */
  children: ReactNode;
}

/** The table of a listing, with the bar of actions under its selection. */
export function Results({ children, ...table }: Props): ReactNode {
  const { listing, rows, actionsOn } = table;
  const selection = useSelection(listing);
  return (
    <>
      {rows.error && (
        <div className="page-content">
          <FailureNote failure={rows.error} />
        </div>
      )}
      {rows.total === 0 && children}
      {!!rows.total && <MemoryTable {...table} selection={selection} />}
      {selection.ids.size > 0 && (
        <ActionBar
          count={selection.ids.size}
          actions={actionsOn([...selection.ids])}
          onClear={selection.clear}
        />
      )}
    </>
  );
}
