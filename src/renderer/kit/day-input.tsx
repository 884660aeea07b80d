import type { ComponentProps, ReactNode } from 'react';
import { endOfDay, localDay, startOfDay } from '../../shared/time';
import { Input } from './fields';

interface Props extends Omit<ComponentProps<'input'>, 'value' | 'onChange'> {
  /** Which moment of the chosen day is meant. */
  at: 'start' | 'end';
  value: string | null | undefined;
  onChange: (instant: string | null) => void;
}

/** An instant, shown and chosen as a day where the person is. */
export function DayInput({ at, value, onChange, ...rest }: Props): ReactNode {
  const momentOf = at === 'start' ? startOfDay : endOfDay;
  return (
    <Input
      type="date"
      data-unset={!value}
      max="9999-12-30"
      value={value ? localDay(Date.parse(value)) : ''}
      onChange={({ target }) => onChange(target.value ? momentOf(target.value) : null)}
      {...rest}
    />
  );
}
