import { Download } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { attempt } from '../app/toasts';
import { showImportDialog } from './import-dialog';
import { pickedByDrop } from './picked';

/** A file that is dropped anywhere on the window is offered for import. */
export function DropTarget(): ReactNode {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const mounted = new AbortController();
    const on = (
      type: 'dragenter' | 'dragleave' | 'dragover' | 'drop',
      react?: (data: DataTransfer) => void,
    ): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          react?.(event.dataTransfer);
        },
        { capture: true, signal: mounted.signal },
      );
    on('dragenter', () => setDepth((entered) => entered + 1));
    on('dragleave', () => setDepth((entered) => Math.max(0, entered - 1)));
    on('dragover');
    on('drop', (data) => {
      setDepth(0);
      attempt(async () => {
        for (const picked of await pickedByDrop(data)) await showImportDialog(picked);
      });
    });
    return () => mounted.abort();
  }, []);

  if (depth === 0) return null;
  return (
    <div className="drop-target">
      <p className="floating row">
        <Download /> Drop to import
      </p>
    </div>
  );
}
