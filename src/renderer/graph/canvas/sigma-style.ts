/** How Sigma draws a dot and a line. Sigma's y axis points up. */
import type { Attributes } from 'graphology-types';
import {
  extremityArrow,
  layerFill,
  layerPlain,
  pathCurved,
  pathLine,
  pathLoop,
  sdfCircle,
  sdfDiamond,
  sdfSquare,
  type EdgePath,
  type FragmentLayer,
} from 'sigma/rendering';
import type { SigmaOptions } from 'sigma/types';
import { LOOP_ANGLE, LOOP_SPREAD, loopRadius } from './geometry';
import type { Dot, Line } from './scene';

const ARROW = { lengthRatio: 4, widthRatio: 3.8 };
const EDGE_OPACITY = 0.6;
/** Sigma softens an edge inward, which takes about this much of its width. */
const FEATHER_PX = 0.8;

export const nodeAttributes = (dot: Dot): Attributes => ({
  x: dot.x,
  y: -dot.y,
  size: dot.radius,
  shape: dot.shape,
  color: dot.fill,
  borderColor: dot.borderColour,
  borderShare: dot.border / dot.radius,
});

export const edgeAttributes = (line: Line): Attributes => ({
  size: line.width + FEATHER_PX,
  color: line.colour,
  path: line.bend ? 'curved' : 'straight',
  curvature: line.bend,
  loopRadius: loopRadius(line),
  loopAngle: LOOP_ANGLE,
  loopSpread: LOOP_SPREAD,
});

/** Sigma 4 has no borders of its own. */
const layerBorder = (): FragmentLayer => ({
  name: 'border',
  uniforms: [],
  attributes: [
    {
      name: 'borderColor',
      size: 4,
      type: WebGL2RenderingContext.UNSIGNED_BYTE,
      normalized: true,
      source: 'borderColor',
    },
    { name: 'borderShare', size: 1, type: WebGL2RenderingContext.FLOAT, source: 'borderShare' },
  ],
  glsl: `
vec4 layer_border(vec4 color, float share) {
  float inner = -share * context.shapeSize;
  float cover = smoothstep(inner - context.aaWidth, inner + context.aaWidth, context.sdf);
  return vec4(color.rgb, share > 0.0 ? cover : 0.0);
}`,
});

/** Sigma reads a variable from a node's attributes only once, unless a style names it. */
const BORDER_STYLES = {
  borderColor: { attribute: 'borderColor' },
  borderShare: { attribute: 'borderShare' },
};

/** The scene spreads parallel edges itself, so that both layers draw the same curve. */
const withoutSpread = ({ spread: _spread, ...path }: EdgePath): EdgePath => path;

export function sigmaStyle(): Pick<SigmaOptions, 'primitives' | 'styles'> {
  return {
    primitives: {
      nodes: {
        shapes: [sdfCircle(), sdfDiamond(), sdfSquare()],
        variables: {
          borderColor: { type: 'color', default: '#000000' },
          borderShare: { type: 'number', default: 0 },
        },
        layers: [layerFill(), layerBorder()],
      },
      edges: {
        // Every edge costs as many vertices as the path with the most segments.
        paths: [pathLine(), pathCurved({ segments: 10 }), pathLoop({ segments: 10 })].map(withoutSpread),
        extremities: [extremityArrow(ARROW)],
        layers: [layerPlain()],
      },
    },
    styles: {
      nodes: {
        x: { attribute: 'x' },
        y: { attribute: 'y' },
        size: { attribute: 'size' },
        shape: { attribute: 'shape' },
        color: { attribute: 'color' },
        ...BORDER_STYLES,
      },
      edges: {
        size: { attribute: 'size' },
        color: { attribute: 'color' },
        opacity: EDGE_OPACITY,
        path: { attribute: 'path' },
        selfLoopPath: 'loop',
        head: 'arrow',
      },
    },
  };
}
