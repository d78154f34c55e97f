import type { Vertex } from './model.js';

/** A vertex's centre and width. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export const HEIGHT = 28;
const ROW = 50;
const GAP = { betweenLayers: 70, withinLayer: 22 };
/** A layer with up to this many vertices stays in one column. */
const SHORT_COLUMN = 18;

/** Groups vertices into layers, each vertex to the right of all its users. A cycle is cut at its first member. */
export function layersOf(vertices: readonly Vertex[]): Vertex[][] {
  const shown = new Set(vertices);
  const waiting = new Map(
    vertices.map((it) => [it, it.users.filter(({ other }) => shown.has(other) && other !== it).length]),
  );
  const layers: Vertex[][] = [];
  let layer = vertices.filter((vertex) => waiting.get(vertex) === 0);
  while (waiting.size > 0) {
    if (layer.length === 0) layer = [waiting.keys().next().value!];
    layers.push(layer);
    for (const vertex of layer) waiting.delete(vertex);
    const next: Vertex[] = [];
    for (const { other } of layer.flatMap(({ needs }) => needs)) {
      if (waiting.has(other) && waiting.set(other, waiting.get(other)! - 1).get(other) === 0) next.push(other);
    }
    layer = next;
  }
  return untangle(layers);
}

/** Moves each vertex toward the mean height of those that it is linked with, which removes most crossings. */
function untangle(layers: Vertex[][]): Vertex[][] {
  const heights = new Map<Vertex, number>();
  const measure = (layer: Vertex[]): void =>
    layer.forEach((vertex, row) => heights.set(vertex, (row + 0.5) / layer.length));
  layers.forEach(measure);
  for (const side of ['users', 'needs', 'users', 'needs', 'users'] as const) {
    for (const layer of side === 'users' ? layers : layers.toReversed()) {
      const meanOf = (vertex: Vertex): number => {
        const linked = vertex[side].flatMap(({ other }) => heights.get(other) ?? []);
        return linked.length > 0 ? linked.reduce((sum, height) => sum + height) / linked.length : heights.get(vertex)!;
      };
      const means = new Map(layer.map((vertex) => [vertex, meanOf(vertex)]));
      measure(layer.sort((a, b) => means.get(a)! - means.get(b)!));
    }
  }
  return layers;
}

const chunks = <T>(items: readonly T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_item, index) =>
    items.slice(index * size, (index + 1) * size),
  );

/**
 * Puts layers side by side. A tall one is folded into several columns, and very many thin ones share columns, so that
 * the whole keeps about the shape of a screen. It takes linear time, where general layouts take seconds at this size.
 */
export function positionsOf(layers: readonly Vertex[][], widthOf: (vertex: Vertex) => number): Map<Vertex, Box> {
  const all = layers.flat();
  const rows = Math.max(SHORT_COLUMN, Math.ceil(1.7 * Math.sqrt(all.length)));
  const positions = new Map<Vertex, Box>();
  let left = 0;
  for (const layer of layers.length > rows ? [all] : layers) {
    for (const column of chunks(layer, Math.ceil(layer.length / Math.ceil(layer.length / rows)))) {
      const width = Math.max(...column.map(widthOf));
      const x = left + width / 2;
      const middle = (column.length - 1) / 2;
      column.forEach((vertex, row) => positions.set(vertex, { x, y: (row - middle) * ROW, width: widthOf(vertex) }));
      left += width + GAP.withinLayer;
    }
    left += GAP.betweenLayers - GAP.withinLayer;
  }
  return positions;
}

const BENDS = Array.from({ length: 41 }, (_item, index) => Math.ceil(index / 2) * (index % 2 ? 14 : -14));
const SAMPLES = Array.from({ length: 59 }, (_item, index) => (index + 1) / 60);
const CLEARANCE = 4;

/** The smallest bend that keeps an edge clear of other boxes. An edge through a box would seem to start there. */
export function bendOf(from: Box, to: Box, boxes: readonly Box[]): number {
  const between = boxes.filter(({ x }) => x > from.x && x < to.x);
  const start = from.x + from.width / 2;
  const [dx, dy] = [to.x - to.width / 2 - start, to.y - from.y];
  const hits = (bend: number, t: number): boolean => {
    const aside = (2 * t * (1 - t) * bend) / Math.hypot(dx, dy);
    const [x, y] = [start + t * dx - aside * dy, from.y + t * dy + aside * dx];
    return between.some(
      (box) => Math.abs(box.x - x) < box.width / 2 + CLEARANCE && Math.abs(box.y - y) < HEIGHT / 2 + CLEARANCE,
    );
  };
  return BENDS.find((bend) => !SAMPLES.some((t) => hits(bend, t))) ?? 0;
}
