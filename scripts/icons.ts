// Draws every image in `resources` from the logo. Run it with `npm run icons` after changing the logo.
import { readFileSync } from 'node:fs';
import { launchBrowser } from '../e2e/support/browser';
import type { TrayIcon } from '../src/main/sync-display';

const LOGO = readFileSync('src/renderer/app/logo.svg', 'utf8').replace(/<\/?svg[^>]*>/g, '');
/** The logo without its tile. */
const MARK = LOGO.replace(/<rect[^>]*>/, '');

/** A badge sits in the corner that the mark leaves free. Each has its own shape, since macOS drops colour. */
const BADGES: Record<TrayIcon, { colour: string; glyph: string } | null> = {
  local: null,
  synced: { colour: '#1f9d55', glyph: 'M20.6 8.2l2.4 2.4 4.4-4.8' },
  syncing: { colour: '#2f7df0', glyph: 'M24 11.8V4.6M20.9 7.4L24 4.3l3.1 3.1' },
  waiting: { colour: '#77778a', glyph: 'M20.5 8h7' },
  attention: { colour: '#e0393e', glyph: 'M24 4v4.2M24 12v.1' },
  news: { colour: '#d9730d', glyph: 'M24 4.5v7M20.5 8h7' },
};

const stroke = (path: string, colour: string): string =>
  `<path d="${path}" fill="none" stroke="${colour}" stroke-width="2.2" stroke-linecap="round" stroke-linejoin="round"/>`;
const disc = (radius: number, colour: string): string =>
  `<circle cx="24" cy="8" r="${radius}" fill="${colour}"/>`;
const masked = (mask: string, content: string): string =>
  `<mask id="m">${mask}</mask><g mask="url(#m)">${content}</g>`;
const square = (colour: string): string => `<rect width="32" height="32" fill="${colour}"/>`;

function colourIcon(badge: (typeof BADGES)[TrayIcon]): string {
  if (!badge) return LOGO;
  return (
    masked(square('#fff') + disc(9.5, '#000'), LOGO) + disc(8, badge.colour) + stroke(badge.glyph, '#fff')
  );
}

function templateIcon(badge: (typeof BADGES)[TrayIcon]): string {
  const cutOut = badge ? disc(9.5, '#000') + disc(7.5, '#fff') + stroke(badge.glyph, '#000') : '';
  return masked(`<g transform="translate(-8 -6) scale(1.4)">${MARK}</g>${cutOut}`, square('#000'));
}

const browser = await launchBrowser();
const page = await browser.newPage();

async function draw(file: string, size: number, content: string): Promise<void> {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(`<body style="margin:0"><svg display="block" viewBox="0 0 32 32">${content}</svg>`);
  await page.screenshot({ path: `resources/${file}`, omitBackground: true });
}

await draw('icon.png', 512, LOGO);
// macOS expects the tile to fill 824 of 1024 pixels.
await draw('icon-mac.png', 1024, `<g transform="translate(3.125 3.125) scale(.8047)">${LOGO}</g>`);
for (const [name, badge] of Object.entries(BADGES)) {
  await draw(`tray/${name}.png`, 32, colourIcon(badge));
  await draw(`tray/${name}Template.png`, 16, templateIcon(badge));
  await draw(`tray/${name}Template@2x.png`, 32, templateIcon(badge));
}
await browser.close();
