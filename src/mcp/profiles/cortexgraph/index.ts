import type { Profile } from '../../tool';
import { clusterTools } from './cluster-tools';
import { decayTools } from './decay-tools';
import { memoryTools } from './memory-tools';

export const profile: Profile = { tools: [...memoryTools, ...decayTools, ...clusterTools] };
