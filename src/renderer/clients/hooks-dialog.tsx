import { useState, type ReactNode } from 'react';
import type { ClientStatus, HookName } from '../../shared/operations/clients';
import { Checkbox, Dialog, FormButtons, showDialog } from '../kit';

export const HOOK_LABELS: Record<HookName, string> = {
  briefing: 'Briefing',
  reminders: 'Reminders',
  capture: 'Keep conversations',
};

type HookChoice = Partial<Record<HookName, boolean>>;

function HooksDialog({
  client: { name, state, hooks },
  close,
}: {
  client: ClientStatus;
  close: (choice?: HookChoice) => void;
}): ReactNode {
  const isFirst = hooks.every(({ installed }) => !installed);
  const [choice, setChoice] = useState<HookChoice>(() =>
    Object.fromEntries(hooks.map((hook) => [hook.name, isFirst || hook.installed])),
  );
  const isConnected = state === 'connected';
  return (
    <Dialog
      title={isConnected ? `Hooks for ${name}` : `Connect ${name}`}
      description={`Hooks let Loci help without being asked. Leave out any you do not want: ${name} can store and recall either way.`}
      onClose={() => close()}
      onSubmit={() => close(choice)}
      footer={<FormButtons action={isConnected ? 'Save' : 'Connect'} onCancel={() => close()} />}
    >
      <div className="stack hook-choices">
        {hooks.map((hook) => (
          <Checkbox
            key={hook.name}
            checked={choice[hook.name]}
            onChange={(isOn) => setChoice({ ...choice, [hook.name]: isOn })}
            label={
              <span>
                <strong>{HOOK_LABELS[hook.name]}</strong> <span className="muted">{hook.description}</span>
              </span>
            }
          />
        ))}
      </div>
    </Dialog>
  );
}

/** Says what each hook does before any is installed. Undefined if the person cancels. */
export async function chooseHooks(client: ClientStatus): Promise<HookChoice | undefined> {
  if (client.hooks.length === 0) return {};
  return showDialog<HookChoice>((close) => <HooksDialog client={client} close={close} />);
}
