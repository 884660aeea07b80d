import { useEffect, useState } from 'react';
import { useQuery } from '../../api/use-query';
import { INFERRED, toInferredEdge } from '../data/inferred';
import { useGraph } from '../state';

/** Keeps the inferred links among some memories in the graph's state. Returns the way to say which. */
export function useInferredLinks(): (ids: string[]) => void {
  const [memory_ids, setIds] = useState<string[]>([]);
  const isHidden = useGraph(({ hidden }) => hidden.edgeKinds.has(INFERRED));
  const { data } = useQuery('list_inferred_links', isHidden || memory_ids.length < 2 ? null : { memory_ids });
  useEffect(() => {
    useGraph.setState({ inferred: data?.links.map(toInferredEdge) ?? [] });
  }, [data]);
  return setIds;
}
