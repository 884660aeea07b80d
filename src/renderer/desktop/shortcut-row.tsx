import { X } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { DEFAULT_CAPTURE_SHORTCUT } from '../../shared/desktop';
import { IS_MAC, keyNames } from '../app/keys';
import { Button, IconButton, Kbd, SettingsRow } from '../kit';
import { acceleratorOf, shortcutOf } from './accelerator';

interface Props {
  accelerator: string | null;
  isActive: boolean;
  onChange: (accelerator: string | null) => void;
}

export function ShortcutRow({ accelerator, isActive, onChange }: Props): ReactNode {
  const [isRecording, setRecording] = useState(false);
  const shortcut = accelerator && shortcutOf(accelerator);

  function record(event: KeyboardEvent): void {
    if (!isRecording || event.key === 'Tab') return;
    event.preventDefault();
    const pressed = acceleratorOf(event.nativeEvent, IS_MAC);
    if (pressed) onChange(pressed);
    if (pressed || event.key === 'Escape') setRecording(false);
  }

  function describe(): ReactNode {
    if (isRecording)
      return `Hold ${keyNames('alt')[0]}, or ${keyNames('mod+shift').join(' and ')}, and press a key.`;
    if (!accelerator || isActive) return 'Write a memory from any app.';
    return <span className="danger">Another program or the system holds these keys. Choose others.</span>;
  }

  return (
    <SettingsRow label="Quick capture" description={<span role="status">{describe()}</span>}>
      {shortcut && !isRecording && (
        <>
          <Kbd shortcut={shortcut} />
          <span className="visually-hidden">{keyNames(shortcut).join(' ')}</span>
        </>
      )}
      {accelerator !== DEFAULT_CAPTURE_SHORTCUT && (
        <Button variant="ghost" onClick={() => onChange(DEFAULT_CAPTURE_SHORTCUT)}>
          Reset
        </Button>
      )}
      <Button
        aria-pressed={isRecording}
        onClick={() => setRecording(!isRecording)}
        onKeyDown={record}
        onBlur={() => setRecording(false)}
      >
        {isRecording ? 'Press the keys…' : shortcut ? 'Change shortcut' : 'Set a shortcut'}
      </Button>
      {accelerator && <IconButton icon={X} label="Remove the shortcut" onClick={() => onChange(null)} />}
    </SettingsRow>
  );
}
