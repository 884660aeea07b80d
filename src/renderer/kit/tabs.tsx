import { Tabs as Primitive } from 'radix-ui';
import type { ReactNode } from 'react';
import { Count } from './feedback';

interface TabsProps<Value extends string> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  tabs: readonly { value: Value; label: string; count?: number | undefined }[];
  /** The content of the chosen tab. */
  children: ReactNode;
}

export function Tabs<Value extends string>({
  label,
  value,
  onChange,
  tabs,
  children,
}: TabsProps<Value>): ReactNode {
  return (
    <Primitive.Root className="tabs" value={value} onValueChange={(next) => onChange(next as Value)}>
      <Primitive.List className="tab-list" aria-label={label}>
        {tabs.map((tab) => (
          <Primitive.Trigger key={tab.value} value={tab.value}>
            {tab.label}
            <Count value={tab.count} />
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      <Primitive.Content className="tab-content" value={value}>
        {children}
      </Primitive.Content>
    </Primitive.Root>
  );
}
