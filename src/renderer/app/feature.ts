import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';

export interface Screen {
  /** Its address is `#/<id>`. */
  id: string;
  title: string;
  icon: LucideIcon;
  component: ComponentType;
  /** Its place in the sidebar; from 100 it is at the foot. Without one it has no entry. */
  order?: number;
  /** The screen whose entry it shares. The two are tabs of one page. */
  tabOf?: string;
  /** Its entry is there only while this says so, or while it is open. */
  useIsListed?: () => boolean;
  shortcut?: string;
  /** Drawn at the end of the sidebar entry. */
  badge?: ComponentType;
  /** The memory panel floats over the screen instead of narrowing it. It covers `--panel-cover`. */
  underPanel?: boolean;
  /** Fills the window, with no frame, shortcuts or overlays. */
  bare?: boolean;
}

export interface SettingsSection {
  /** Its address is `#/settings/<id>`. */
  id: string;
  title: string;
  icon: LucideIcon;
  order: number;
  component: ComponentType;
}

export interface Command {
  id: string;
  title: string;
  /** Shown in the title's place where there is room, for words that have to be asked for. */
  liveTitle?: ComponentType;
  icon?: LucideIcon;
  /** The heading that the palette and the list of shortcuts put it under. */
  group?: string;
  keywords?: string;
  /** `mod+shift+k`, `c` or `g l`. `mod` is Cmd on macOS and Ctrl elsewhere. */
  shortcut?: string;
  /** A key that is held down runs it once, since it would go on to the next row. */
  once?: boolean;
  when?: () => boolean;
  /** A rejection is shown as a toast. */
  run: () => unknown;
}

/** A card on the first screen of an empty store. */
export interface Offer {
  order: number;
  title: string;
  description: string;
  icon: LucideIcon;
  run: () => unknown;
}

export interface Slot<Props = object> {
  order: number;
  component: ComponentType<Props>;
}

/** What `<folder>/feature.tsx` exports as `feature`. */
export interface Feature {
  /** Runs once, before the first screen is drawn. */
  start?: () => void;
  screens?: Screen[];
  settings?: SettingsSection[];
  commands?: Command[];
  offers?: Offer[];
  /** Above those: cards that depend on what is in the store or on this computer. */
  foundOffers?: Slot[];
  /** At the top of the sidebar, while it is wide. */
  toolbarItems?: Slot[];
  /** At the foot of the sidebar. */
  statusItems?: Slot[];
  /** In the memory panel: notices above the text, and sections under the relationships. */
  memoryNotices?: Slot<{ memoryId: string }>[];
  memorySections?: Slot<{ memoryId: string }>[];
  /** Always mounted inside the frame. */
  overlays?: ComponentType[];
}
