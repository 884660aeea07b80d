import * as z from 'zod';
import type { Output, Run } from '../../../shared/operations';
import { MAX_MERGED_MEMORIES } from '../../../shared/operations/review';
import { shorten } from '../../../shared/title';
import { fraction } from '../../../shared/values';
import type { Tool } from '../../tool';
import { fitted, jsonTool, rounded, type Fields } from '../json-tool';

const DEFAULT_THRESHOLD = 0.83;
const DEFAULT_MAX_SIZE = 12;
const MAX_CONSOLIDATED = 20;
const MODES = ['preview', 'apply', 'link'] as const;

type Cluster = Output<'cluster_memories'>['clusters'][number];

const idsOf = ({ memories }: Cluster): string[] => memories.map(({ id }) => id);

async function consolidate(run: Run, cluster: Cluster, mode: (typeof MODES)[number]): Promise<Fields> {
  const memory_ids = idsOf(cluster);
  const about = { cluster_id: cluster.id, cohesion: rounded(cluster.cohesion), memory_ids };
  if (mode === 'apply')
    return { ...about, new_memory_id: (await run('merge_memories', { memory_ids })).memory.id };
  if (mode === 'preview') {
    const { content, tags } = await run('preview_merge', { memory_ids });
    return { ...about, merged_content: shorten(content, 1_000), merged_tags: tags };
  }
  let relations_created = 0;
  for (const [index, from_memory_id] of memory_ids.entries()) {
    for (const to_memory_id of memory_ids.slice(index + 1)) {
      const ends = { from_memory_id, to_memory_id, relationship_type: 'RELATED_TO' };
      relations_created += Number((await run('create_relationship', ends)).created);
    }
  }
  return { ...about, relations_created };
}

/** A cluster's id depends on its members, so one from any threshold is found again at that threshold. */
const asked = new Map<string, { min_similarity: number; max_size: number }>();

export const clusterTools: Tool[] = [
  jsonTool({
    name: 'cluster_memories',
    description: 'Find groups, or pairs, of memories that say nearly the same. It changes nothing.',
    effect: 'reads',
    input: z.object({
      strategy: z.string().optional(),
      threshold: fraction.default(DEFAULT_THRESHOLD),
      max_cluster_size: z.int().min(2).max(100).default(DEFAULT_MAX_SIZE),
      find_duplicates: z.boolean().default(false),
      duplicate_threshold: fraction.optional(),
    }),
    async answer(run, { threshold, max_cluster_size, find_duplicates, duplicate_threshold }) {
      if (find_duplicates) {
        const { pairs, total } = await run('find_duplicates', { min_similarity: duplicate_threshold });
        const duplicates = pairs.map(({ from, to, similarity }) => ({
          id1: from.id,
          id2: to.id,
          content1_preview: shorten(from.snippet, 100),
          content2_preview: shorten(to.snippet, 100),
          similarity: rounded(similarity),
        }));
        return { mode: 'duplicate_detection', duplicates_found: total, duplicates };
      }
      const request = {
        min_similarity: threshold,
        max_size: Math.min(max_cluster_size, MAX_MERGED_MEMORIES),
      };
      const found = (await run('cluster_memories', request)).clusters;
      const [clusters, cut] = fitted(
        found.map((cluster) => ({
          id: cluster.id,
          size: cluster.memories.length,
          cohesion: rounded(cluster.cohesion),
          memory_ids: idsOf(cluster),
          content_previews: cluster.memories.slice(0, 3).map(({ snippet }) => shorten(snippet, 80)),
        })),
        'Consolidate these, then call again.',
      );
      for (const { id } of clusters) asked.set(id, request);
      return { mode: 'clustering', clusters_found: found.length, threshold, clusters, ...cut };
    },
  }),
  jsonTool({
    name: 'consolidate_memories',
    description:
      'Preview or apply the merge of a cluster, or link its members. Merged memories are archived, not deleted.',
    effect: 'changes',
    input: z.object({
      cluster_id: z.string().optional(),
      mode: z.enum(MODES).default('preview'),
      auto_detect: z.boolean().default(false),
      cohesion_threshold: fraction.default(0.75),
    }),
    async answer(run, { cluster_id = '', mode, auto_detect, cohesion_threshold }) {
      const request = asked.get(cluster_id) ?? {
        min_similarity: DEFAULT_THRESHOLD,
        max_size: DEFAULT_MAX_SIZE,
      };
      const { clusters } = await run('cluster_memories', request);
      if (!auto_detect) {
        const cluster = clusters.find(({ id }) => id === cluster_id);
        if (cluster) return { mode, ...(await consolidate(run, cluster, mode)) };
        return {
          success: false,
          error: 'No cluster has that cluster_id.',
          hint: 'Take one from cluster_memories, or set auto_detect.',
        };
      }
      const candidates = clusters.filter(({ cohesion }) => cohesion >= cohesion_threshold);
      const results: Fields[] = [];
      for (const cluster of candidates.slice(0, MAX_CONSOLIDATED))
        results.push(await consolidate(run, cluster, mode));
      return {
        mode: `auto_detect_${mode}`,
        candidates_found: candidates.length,
        [mode === 'preview' ? 'previews' : 'results']: results,
        message: `Took ${results.length} of ${candidates.length} clusters.`,
      };
    },
  }),
];
