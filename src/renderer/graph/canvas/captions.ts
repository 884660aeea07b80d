/** From afar a region shows its name, from nearer those of its parts, and from near its memories' own. */
import type { Topic } from '../../../shared/operations/explorer';
import { shorten } from '../../../shared/title';
import { boxAt, type Space } from './labels';
import type { Atlas, Caption } from './regions';
import { contains, encloses, toScreen, type Box, type Point, type Viewport } from './viewport';

/** With this much between the dots, or this few of them on the canvas, memories are labelled. */
const OPEN = { gapPx: 44, dots: 80 };
/** A region this wide has room for the names of its parts. */
const PARTS_FROM_PX = 300;
/** A part is named once the square that its memories would fill is this wide. */
const MIN_PART_PX = 56;
const MIN_COVERED_SIZE = 20;
export const CAPTION_HEIGHT = 22;
const PADDING = 8;
const SHORT_LENGTH = 22;
/** A name may overhang its region by this much before its first half stands for it. */
const OVERHANG_PX = 70;

export interface PlacedCaption extends Point {
  topic: Topic;
  text: string;
  /** A heading stands on the rim of its region; the others lie on their memories. */
  level: 'topic' | 'part' | 'heading';
  box: Box;
}

export const showsMemories = ({ regions, gap }: Atlas, view: Viewport, dotsOnCanvas: number): boolean =>
  regions.length === 0 || gap * view.scale >= OPEN.gapPx || dotsOnCanvas <= OPEN.dots;

interface Request {
  atlas: Atlas;
  view: Viewport;
  isOpen: boolean;
  space: Space;
  widthOf: (text: string, level: PlacedCaption['level']) => number;
}

export function placeCaptions({ atlas, view, isOpen, space, widthOf }: Request): PlacedCaption[] {
  const canvas = { left: 4, top: 4, right: view.width - 4, bottom: view.height - 4 };
  const placed: PlacedCaption[] = [];
  const widthFor = (size: number): number => Math.sqrt(size) * atlas.gap * view.scale;

  function place({ topic, size }: Caption, level: PlacedCaption['level'], { x, y }: Point): boolean {
    const [first = ''] = topic.name.split(' & ');
    const isRoomy = widthOf(topic.name, level) <= widthFor(size) * 1.3 + OVERHANG_PX;
    for (const text of new Set([...(isRoomy ? [topic.name] : []), shorten(first, SHORT_LENGTH)])) {
      for (const down of level === 'heading' ? [0] : [0, -1, 1]) {
        const middle = { x, y: y + down * (CAPTION_HEIGHT + 2) };
        const box = boxAt(middle, widthOf(text, level) + PADDING * 2, CAPTION_HEIGHT);
        if (!encloses(canvas, box) || !space.isFree(box)) continue;
        space.take(box);
        placed.push({ ...middle, topic, text, level, box });
        return true;
      }
    }
    return false;
  }

  const hasRoom = ({ size }: Caption): boolean => widthFor(size) >= MIN_PART_PX;
  const opened = atlas.regions.filter((region) => {
    const { left, right, top, bottom } = region.box;
    const showsParts =
      region.parts.filter(hasRoom).length > Math.max(1, region.parts.length / 2) &&
      Math.max(right - left, bottom - top) * view.scale >= PARTS_FROM_PX;
    const above = toScreen(view, region.top);
    const below = toScreen(view, region.bottom);
    if (isOpen || showsParts) {
      if (!place(region, 'heading', above)) place(region, 'heading', below);
      return !isOpen;
    }
    // In the middle of a small region, its name would hide a good part of it.
    const isNamedAbove = region.size < MIN_COVERED_SIZE && place(region, 'heading', above);
    if (!isNamedAbove) place(region, 'topic', toScreen(view, region));
    return false;
  });
  for (const part of opened.flatMap(({ parts }) => parts))
    if (hasRoom(part) && contains(canvas, toScreen(view, part))) place(part, 'part', toScreen(view, part));
  return placed;
}
