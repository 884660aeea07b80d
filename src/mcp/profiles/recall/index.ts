import type { Profile } from '../../tool';
import { graphTools } from './graph-tools';
import { memoryTools } from './memory-tools';
import { searchTools } from './search-tools';

export const profile: Profile = { tools: [...memoryTools, ...searchTools, ...graphTools] };
