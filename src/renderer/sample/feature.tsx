import { Eraser, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import type { Feature } from '../app/feature';
import { closeMemory, HOME_SCREEN, navigate } from '../app/navigation';
import { toast } from '../app/toasts';
import { forgetViewOfEmptyStore } from '../graph/subjects';
import { SidebarItem } from '../kit';

async function addSample(): Promise<void> {
  await run('add_sample', {});
  navigate(HOME_SCREEN);
}

async function removeSample(): Promise<void> {
  closeMemory();
  const { trashed } = await run('remove_sample', {});
  await forgetViewOfEmptyStore();
  toast('Removed the sample', {
    detail: trashed
      ? `${plural(trashed, 'memory')} that you edited, tagged, pinned or linked went to the trash.`
      : undefined,
  });
}

function RemoveSample(): ReactNode {
  const { data } = useQuery('get_sample', {}, { refresh: 'records' });
  const { start, pending } = useAction(removeSample);
  if (!data?.memories) return null;
  return (
    <SidebarItem icon={Eraser} tone="accent" label="Remove the sample" onClick={() => pending || start()} />
  );
}

export const feature: Feature = {
  offers: [
    {
      order: 30,
      title: 'Look at a sample',
      description: 'A small graph of an invented project. One click removes it.',
      icon: Sparkles,
      run: addSample,
    },
  ],
  commands: [
    { id: 'sample.add', title: 'Add the sample graph', group: 'Graph', icon: Sparkles, run: addSample },
  ],
  statusItems: [{ order: 0, component: RemoveSample }],
};
