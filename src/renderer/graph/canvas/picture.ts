import type { Topic } from '../../../shared/operations/explorer';
import type { Atlas } from './regions';
import type { Line, Palette, Scene } from './scene';

/** All that the stage draws while nothing is lit. */
export interface Picture {
  scene: Scene;
  /** To the ghosts among the scene's dots. They are drawn as inferred links are. */
  ghostLines: Line[];
  atlas: Atlas;
  palette: Palette;
  colourOf: (topic: Topic) => string;
}
