import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { Button } from './button';

/** False where there is no such page. */
type Turn = (() => void) | false;

/** Under a list that has the latest first. A turned page starts at its top. */
export function Pager({ onNewer, onOlder }: { onNewer: Turn; onOlder: Turn }): ReactNode {
  if (!onNewer && !onOlder) return null;
  const turn = (to: Turn) => (event: MouseEvent) => {
    event.currentTarget.closest('.page-scroll')?.scrollTo(0, 0);
    if (to) to();
  };
  return (
    <nav className="row between" aria-label="Pages" data-repeats>
      <Button icon={ChevronLeft} disabled={!onNewer} onClick={turn(onNewer)}>
        Newer
      </Button>
      <Button disabled={!onOlder} onClick={turn(onOlder)}>
        Older
        <ChevronRight />
      </Button>
    </nav>
  );
}
