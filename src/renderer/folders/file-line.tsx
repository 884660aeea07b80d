import { Copy, ExternalLink, FileText, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { attempt } from '../app/toasts';
import { askDesktop } from '../desktop/desktop';
import { Badge, Button, Callout, copyText, IconButton } from '../kit';

/** In the memory panel. A browser may not open a file, so there its path is copied. */
export function FileLine({ memoryId }: { memoryId: string }): ReactNode {
  const { data, loading } = useQuery('get_linked_file', { memory_id: memoryId });
  const file = !loading && data?.file;
  if (!file) return null;
  const { path, name, read_only, problem } = file;
  return (
    <>
      <div className="file-line small muted">
        <FileText />
        <span className="truncate" title={path}>
          {name}
        </span>
        {read_only && <Badge>Edits stay in Loci</Badge>}
        <span className="grow" />
        {window.lociDesktop ? (
          <>
            <IconButton
              icon={FolderOpen}
              label="Show in folder"
              onClick={() => attempt(() => askDesktop('show_in_folder', { path }))}
            />
            <Button
              size="small"
              icon={ExternalLink}
              onClick={() => attempt(() => askDesktop('open_note', { path }))}
            >
              Open file
            </Button>
          </>
        ) : (
          <Button size="small" icon={Copy} onClick={() => copyText(path)}>
            Copy path
          </Button>
        )}
      </div>
      {problem && (
        <Callout tone="warning" title="Not in step with its file">
          {problem}
        </Callout>
      )}
    </>
  );
}
