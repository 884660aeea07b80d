const ACTS = 'button, a[href], [role^=menuitem], [role=option]';

/**
 * A button acts on the first click of a double click. The second would land on whatever has taken its place,
 * such as the next row's button, so it is dropped. A button inside `[data-repeats]` takes every click.
 */
export function dropSecondClicks(): void {
  let hasActed = false;
  function drop(event: MouseEvent): void {
    if (event.detail < 2 || !hasActed) return;
    event.preventDefault();
    event.stopPropagation();
  }
  function onClick(event: MouseEvent): void {
    const { detail, target } = event;
    if (detail === 1 && target instanceof Element)
      hasActed = !!target.closest(ACTS) && !target.closest('[data-repeats]');
    drop(event);
  }
  addEventListener('click', onClick, true);
  for (const type of ['mousedown', 'dblclick'] as const) addEventListener(type, drop, true);
}
