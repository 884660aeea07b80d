import { useState, type ReactNode } from 'react';
import type { Input as OperationInput } from '../../shared/operations';
import { LOOPBACK_ADDRESS } from '../../shared/operations/access';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { attempt, toast } from '../app/toasts';
import {
  Callout,
  Card,
  CopyField,
  Input,
  Loaded,
  Section,
  Select,
  SettingsRow,
  Switch,
  usePendingInput,
} from '../kit';

const MAX_PORT = 65_535;
const REACHES = [
  { value: LOOPBACK_ADDRESS, label: 'This computer' },
  { value: '0.0.0.0', label: 'The whole network' },
];

const change = (settings: OperationInput<'set_access_settings'>): void =>
  attempt(() => run('set_access_settings', settings));

/** Saves on Enter or on leaving the field, so that a half-typed value is never applied. */
function SettledInput({
  value,
  onSettle,
  size,
}: {
  value: string;
  size: number;
  onSettle: (text: string) => void;
}): ReactNode {
  const [typed, setTyped] = useState<string>();
  function settle(): void {
    if (typed !== undefined && typed !== value) onSettle(typed);
    setTyped(undefined);
  }
  usePendingInput(settle);
  return (
    <Input
      value={typed ?? value}
      style={{ width: `${size}ch` }}
      spellCheck={false}
      onChange={({ target }) => setTyped(target.value)}
      onBlur={settle}
      onKeyDown={({ key }) => key === 'Enter' && settle()}
    />
  );
}

function changePort(text: string): void {
  const port = /^\s*\d+\s*$/.test(text) ? Number(text) : 0;
  if (port >= 1 && port <= MAX_PORT) change({ port });
  else toast('The port was not changed', { detail: `Give a number from 1 to ${MAX_PORT}.`, tone: 'info' });
}

export function ListenerSettings(): ReactNode {
  const query = useQuery('get_access_settings', {});
  return (
    <Section
      title="MCP over HTTP"
      description="For clients that take a URL, or run in a container or on another machine."
    >
      <Loaded query={query}>
        {({ settings: { enabled, address, port, allowed_hosts }, listener }) => (
          <>
            <Card rows>
              <SettingsRow
                label="Accept connections"
                description={
                  window.lociDesktop
                    ? 'While Loci is running.'
                    : `On a port of their own. ${location.origin}/mcp takes them either way.`
                }
              >
                <Switch checked={enabled} onChange={(checked) => change({ enabled: checked })} />
              </SettingsRow>
              {enabled && (
                <>
                  <SettingsRow label="Reachable from">
                    <Select
                      value={address}
                      options={REACHES}
                      onChange={(chosen) => change({ address: chosen })}
                    />
                  </SettingsRow>
                  <SettingsRow label="Port">
                    <SettledInput value={String(port)} size={10} onSettle={changePort} />
                  </SettingsRow>
                  <SettingsRow
                    label="Allowed host names"
                    description="Needed when clients use a name instead of an IP address."
                  >
                    <SettledInput
                      value={allowed_hosts.join(', ')}
                      size={26}
                      onSettle={(text) => change({ allowed_hosts: text.split(/[\s,]+/).filter(Boolean) })}
                    />
                  </SettingsRow>
                  {listener.url && (
                    <SettingsRow label="URL">
                      <CopyField text={listener.url} label="the URL" />
                    </SettingsRow>
                  )}
                </>
              )}
            </Card>
            {enabled && listener.problem && <Callout tone="danger">{listener.problem}</Callout>}
            {enabled && address !== LOOPBACK_ADDRESS && (
              <Callout tone="warning" title="This connection is not encrypted">
                Keys and memories cross the network as plain text. Put a TLS proxy or a VPN in front of it.
              </Callout>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
