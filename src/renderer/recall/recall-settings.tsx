import { useEffect, type ReactNode } from 'react';
import type { IndexStatus, ModelChoice, RecallSettings as Settings } from '../../shared/operations/recall';
import { cancel, run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { runCommand } from '../app/commands';
import { attempt, toast } from '../app/toasts';
import {
  Badge,
  Button,
  Callout,
  Card,
  CopyField,
  Loaded,
  ProgressBar,
  Section,
  Select,
  SettingsRow,
  Switch,
  WithCode,
  type Tone,
} from '../kit';
import { remedyInWindow } from '../kit/remedies';

const POLL_MS = 700;
const BYTES_PER_MB = 1_000_000;

const MODELS: { value: ModelChoice; label: string; description: string }[] = [
  {
    value: 'auto',
    label: 'Automatic',
    description: 'English, or multilingual once your memories are in other languages too.',
  },
  { value: 'english', label: 'English', description: 'The best for English and for code. A 91 MB download.' },
  {
    value: 'multilingual',
    label: 'Multilingual',
    description: 'About 50 languages, and a question may be in another than its answer. A 480 MB download.',
  },
  { value: 'none', label: 'None', description: 'Recall goes by words alone, and nothing is downloaded.' },
];

const STATES: Record<IndexStatus['state'], [label: string, tone: Tone]> = {
  off: ['Off', 'neutral'],
  not_downloaded: ['Not downloaded', 'neutral'],
  downloading: ['Downloading', 'accent'],
  indexing: ['Indexing', 'accent'],
  ready: ['Ready', 'success'],
  failed: ['Failed', 'danger'],
};

const share = (done: number, total: number): string =>
  `${done.toLocaleString('en')} of ${total.toLocaleString('en')} ${total === 1 ? 'memory' : 'memories'}, counting the trash`;

function ModelSettings({ settings, switched_off, languages }: IndexStatus): ReactNode {
  const change = (changes: Partial<Settings>): void => attempt(() => run('set_recall_settings', changes));
  const hasModel = settings.model !== 'none';
  const found = languages.length ? ` Your memories are in ${languages.join(', ')}.` : '';
  return (
    <Section
      title="Recall by meaning"
      description="A small model on this computer finds what was said in other words."
      actions={<Button onClick={() => runCommand('recall.ask')}>Ask a question</Button>}
    >
      {switched_off && (
        <Callout>
          <WithCode text="`LOCI_SEMANTIC` is off for this app, so it loads no model, whatever is chosen here." />
        </Callout>
      )}
      <Card rows>
        <SettingsRow
          label="Model"
          description={`${MODELS.find(({ value }) => value === settings.model)?.description}${found}`}
        >
          <Select value={settings.model} options={MODELS} onChange={(model) => change({ model })} />
        </SettingsRow>
        <SettingsRow
          label="Rerank the best matches"
          description="A second model reads the best few closely. More exact, a little slower, and another 92 MB, or 490 MB if multilingual."
        >
          <Switch
            checked={hasModel && settings.rerank}
            disabled={!hasModel}
            onChange={(rerank) => change({ rerank })}
          />
        </SettingsRow>
      </Card>
    </Section>
  );
}

function IndexState(index: IndexStatus): ReactNode {
  const { state, problem, download, memories } = index;
  const update = useAction(() => run('update_index', {}));
  const rebuild = useAction(
    async () => {
      await run('update_index', { rebuild: true });
      toast('The index was rebuilt.');
    },
    { progressOf: 'update_index' },
  );
  const onCancel = update.pending || rebuild.pending ? () => cancel('update_index') : undefined;
  const fetchButton = (label: string): ReactNode => (
    <Button busy={update.pending} onClick={() => update.start()}>
      {label}
    </Button>
  );
  const [label, tone] = STATES[state];
  const wordsComplete = index.full_text_indexed === memories;
  const megabytes = (bytes: number): number => Math.round(bytes / BYTES_PER_MB);
  return (
    <Section
      title="Index"
      description="It stays on this device. A new memory is found by its words at once."
      actions={
        <Button busy={rebuild.pending} onClick={() => rebuild.start()}>
          Rebuild
        </Button>
      }
    >
      {problem && (
        <Callout tone="warning" title={problem.message} action={fetchButton('Try again')}>
          {remedyInWindow(problem.remediation).text}
        </Callout>
      )}
      <Card rows>
        <SettingsRow label="By words" description={share(index.full_text_indexed, memories)}>
          <Badge tone={wordsComplete ? 'success' : 'warning'}>{wordsComplete ? 'Ready' : 'Incomplete'}</Badge>
        </SettingsRow>
        <SettingsRow
          label="By meaning"
          description={state === 'off' ? 'No model is in use.' : share(index.embedded, memories)}
        >
          {state === 'not_downloaded' && fetchButton('Download now')}
          <Badge tone={tone}>{label}</Badge>
        </SettingsRow>
        {state !== 'off' && (
          <SettingsRow label="Models" description={index.models.join(', ')}>
            <CopyField text={index.models_folder ?? ''} label="the path of the models" />
          </SettingsRow>
        )}
      </Card>
      {state === 'downloading' && (
        <ProgressBar
          label="Downloading, in MB"
          done={megabytes(download.done_bytes)}
          total={megabytes(download.total_bytes)}
          onCancel={onCancel}
        />
      )}
      {state === 'indexing' && (
        <ProgressBar label="Reading memories" done={index.embedded} total={memories} onCancel={onCancel} />
      )}
      {rebuild.progress && state !== 'downloading' && state !== 'indexing' && (
        <ProgressBar {...rebuild.progress} onCancel={onCancel} />
      )}
    </Section>
  );
}

export function RecallSettings(): ReactNode {
  const query = useQuery('get_index_status', {});
  const { refetch, data } = query;
  // A download commits nothing, so no event tells of it.
  const mayBeDownloading = !!data && data.download.done_bytes < data.download.total_bytes;
  const isChanging = mayBeDownloading || data?.state === 'downloading';
  useEffect(() => {
    const polling = isChanging ? setInterval(refetch, POLL_MS) : undefined;
    return () => clearInterval(polling);
  }, [isChanging, refetch]);
  return (
    <Loaded query={query}>
      {(index) => (
        <>
          <ModelSettings {...index} />
          <IndexState {...index} />
        </>
      )}
    </Loaded>
  );
}
