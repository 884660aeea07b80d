import type { LucideIcon } from 'lucide-react';
import { RadioGroup } from 'radix-ui';
import { use, type ComponentProps, type ReactNode } from 'react';
import { ControlContext } from './fields';

interface Option<Value extends string> {
  value: Value;
  label: string;
  icon?: LucideIcon;
  /** In a `Select`, the heading that it stands under. */
  group?: string;
}

/** A native control whose `onChange` is given the value. */
type Control<Tag extends 'input' | 'select', Value> = Omit<ComponentProps<Tag>, 'onChange' | 'value'> & {
  onChange: (value: Value) => void;
};

export function Select<Value extends string>({
  options,
  onChange,
  className = '',
  ...rest
}: Control<'select', Value> & { value: Value; options: readonly Option<Value>[] }): ReactNode {
  const inGroup = (name: string | undefined): ReactNode =>
    options
      .filter(({ group }) => group === name)
      .map(({ value, label }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ));
  return (
    <select
      className={`input ${className}`}
      onChange={({ target }) => onChange(target.value as Value)}
      {...use(ControlContext)}
      {...rest}
    >
      {inGroup(undefined)}
      {[...new Set(options.flatMap(({ group }) => group ?? []))].map((name) => (
        <optgroup key={name} label={name}>
          {inGroup(name)}
        </optgroup>
      ))}
    </select>
  );
}

export function Checkbox({
  label,
  onChange,
  ...rest
}: Control<'input', boolean> & { label?: ReactNode }): ReactNode {
  const box = (
    <input
      type="checkbox"
      onChange={({ target }) => onChange(target.checked)}
      {...use(ControlContext)}
      {...rest}
    />
  );
  if (!label) return box;
  return (
    <label className="check-label">
      {box}
      {label}
    </label>
  );
}

export const Switch = (props: ComponentProps<typeof Checkbox>): ReactNode => (
  <Checkbox role="switch" {...props} />
);

export function Slider({
  value,
  min = 0,
  max = 1,
  step = 0.05,
  onChange,
  ...rest
}: Control<'input', number> & { value: number; min?: number; max?: number }): ReactNode {
  return (
    <input
      type="range"
      style={{ '--filled': `${((value - min) / (max - min || 1)) * 100}%` } as object}
      onChange={({ target }) => onChange(target.valueAsNumber)}
      {...{ value, min, max, step }}
      {...use(ControlContext)}
      {...rest}
    />
  );
}

interface SegmentedProps<Value extends string> {
  label: string;
  value: Value;
  options: readonly Option<Value>[];
  onChange: (value: Value) => void;
  /** A click, also on the present option. The arrow keys only change the value. */
  onPick?: (value: Value) => void;
}

export function Segmented<Value extends string>({
  label,
  value,
  options,
  onChange,
  onPick,
}: SegmentedProps<Value>): ReactNode {
  return (
    <RadioGroup.Root
      className="segmented"
      aria-label={label}
      value={value}
      onValueChange={(next) => onChange(next as Value)}
    >
      {options.map(({ icon: Icon, ...option }) => (
        <RadioGroup.Item
          key={option.value}
          value={option.value}
          onClick={({ detail }) => detail > 0 && onPick?.(option.value)}
        >
          {Icon && <Icon />}
          {option.label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  );
}
