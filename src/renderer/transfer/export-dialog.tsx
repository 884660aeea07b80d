import { RadioGroup } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import type { MemoryFilter } from '../../shared/memory';
import { EXPORT_EXTENSIONS, EXPORT_FORMATS, type ExportFormat } from '../../shared/operations/transfer';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { toast } from '../app/toasts';
import { Button, Checkbox, Dialog, FailureNote, ProgressBar, Segmented, showDialog } from '../kit';
import { download } from './pieces';

const FORMATS: Record<ExportFormat, [name: string, use: string]> = {
  json: ['Loci JSON', 'Every field, to import again'],
  markdown: ['Markdown', 'Linked notes, for Obsidian'],
  csv: ['CSV', 'A table, for spreadsheets'],
  official: ['Official server', 'Its memory.jsonl'],
  graphml: ['GraphML', 'Gephi, yEd, Cytoscape'],
  gexf: ['GEXF', 'Gephi'],
  dot: ['DOT', 'A diagram, for Graphviz'],
  mermaid: ['Mermaid', 'A diagram, for documents'],
  cypher: ['Cypher', 'Neo4j, Memgraph, FalkorDB'],
};

interface Part {
  filter?: MemoryFilter;
  memoryIds?: string[];
  /** Of the links between those memories, only these. */
  linkIds?: string[];
}
type Extent = 'selection' | 'filter' | 'everything';

/** Undefined in a browser, which downloads; null when the person cancelled. */
async function askWhere(format: ExportFormat, stem: string): Promise<string | null | undefined> {
  const extensions = [EXPORT_EXTENSIONS[format]];
  const file = { name: `${stem}.${extensions[0]}`, filters: [{ name: FORMATS[format][0], extensions }] };
  return window.lociDesktop?.ask('choose_save_path', {
    title: 'Export',
    ...(format === 'markdown' ? { name: stem } : file),
  });
}

function ExportDialog({ filter, memoryIds, linkIds, close }: Part & { close: () => void }): ReactNode {
  const isFiltered = Object.values(filter ?? {}).some((value) =>
    Array.isArray(value) ? value.length : value !== undefined,
  );
  const extents: { value: Extent; label: string }[] = [
    ...(memoryIds
      ? [
          {
            value: 'selection' as const,
            label: `These ${plural(memoryIds.length, 'memory')}`.replace('These 1', 'This'),
          },
        ]
      : []),
    ...(isFiltered ? [{ value: 'filter' as const, label: 'Current filter' }] : []),
    { value: 'everything', label: 'Everything' },
  ];
  const [extent, setExtent] = useState(extents[0]?.value ?? 'everything');
  const [format, setFormat] = useState<ExportFormat>('json');
  const [history, setHistory] = useState(false);

  const exporting = useAction(
    async () => {
      const stem = `loci-${new Date().toLocaleDateString('sv')}`;
      const path = await askWhere(format, stem);
      if (path === null) return;
      const part = {
        selection: { memory_ids: memoryIds, relationship_ids: linkIds },
        filter: { filter },
        everything: {},
      }[extent];
      const result = await run('export_memories', { format, path, history, ...part });
      if (result.download_id) await download(result.download_id, `${stem}.${EXPORT_EXTENSIONS[format]}`);
      toast(`Exported ${plural(result.memories, 'memory')}`, {
        detail: `With ${plural(result.relationships, 'relationship')}, as ${FORMATS[format][0]}.`,
        ...(path && {
          action: { label: 'Show', run: () => window.lociDesktop?.ask('show_in_folder', { path }) },
        }),
      });
      close();
    },
    { inlineError: true, progressOf: 'export_memories' },
  );

  return (
    <Dialog
      title="Export"
      description="Memories and the relationships between them, without the trash."
      size="medium"
      onClose={close}
      onSubmit={() => exporting.pending || exporting.start()}
      footer={
        <>
          {format === 'json' && (
            <span className="footer-start">
              <Checkbox label="Include earlier versions" checked={history} onChange={setHistory} />
            </span>
          )}
          <Button onClick={exporting.pending ? exporting.cancel : close}>Cancel</Button>
          <Button type="submit" variant="primary" busy={exporting.pending}>
            {window.lociDesktop ? 'Export…' : 'Download'}
          </Button>
        </>
      }
    >
      {extents.length > 1 && (
        <div className="row">
          <Segmented label="What to export" value={extent} options={extents} onChange={setExtent} />
        </div>
      )}
      <RadioGroup.Root
        className="export-formats"
        aria-label="Format"
        value={format}
        onValueChange={(value) => setFormat(value as ExportFormat)}
        onKeyDown={({ key }) => key === 'Enter' && !exporting.pending && exporting.start()}
      >
        {EXPORT_FORMATS.map((value) => (
          <RadioGroup.Item key={value} value={value}>
            <strong>{FORMATS[value][0]}</strong>
            <span className="small muted">{FORMATS[value][1]}</span>
          </RadioGroup.Item>
        ))}
      </RadioGroup.Root>
      {exporting.progress && <ProgressBar {...exporting.progress} />}
      <FailureNote failure={exporting.error} />
    </Dialog>
  );
}

export function showExportDialog(part: Part = {}): Promise<void> {
  return showDialog((close) => <ExportDialog {...part} close={() => close()} />);
}
