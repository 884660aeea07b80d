/** What lies over the canvas, in its pixels. `controls` is the element that fills the space between the panels. */
import type { Box } from './viewport';

function boxOn(canvas: Element, element: Element): Box {
  const { x, y } = canvas.getBoundingClientRect();
  const { left, top, right, bottom } = element.getBoundingClientRect();
  return { left: left - x, top: top - y, right: right - x, bottom: bottom - y };
}

export function measure(canvas: Element, controls: Element): { area: Box; legend: Box | undefined } {
  const legend = controls.querySelector('.graph-legend');
  return { area: boxOn(canvas, controls), legend: legend ? boxOn(canvas, legend) : undefined };
}

export function coveredParts(canvas: Element, controls: Element): Box[] {
  const whole = boxOn(canvas, canvas);
  const free = boxOn(canvas, controls);
  return [
    { ...whole, right: free.left },
    { ...whole, left: free.right },
    ...Array.from(controls.querySelectorAll('.floating'), (control) => boxOn(canvas, control)),
  ];
}
