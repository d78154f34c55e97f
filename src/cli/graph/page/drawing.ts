import type Cytoscape from 'cytoscape';
import { markerOf } from '../../../annotations/marker-kinds.js';
import { bendOf, HEIGHT, positionsOf } from './layout.js';
import type { Vertex } from './model.js';

declare const cytoscape: typeof Cytoscape;

const FONT = { family: 'system-ui, sans-serif', size: 13 };
const WIDEST_LABEL = 260;
const ACCENT = '#4f46e5';
/** Above this many, edges are drawn as plain lines, which is quickest. */
const MANY_EDGES = 400;
/** Up to this many nodes, edges bend around the nodes in their way. */
const FEW_NODES = 80;

const STYLE = [
  {
    selector: 'node',
    style: {
      label: 'data(label)',
      width: 'data(width)',
      height: HEIGHT,
      shape: 'round-rectangle',
      color: '#0f172a',
      'border-width': 1,
      'font-family': FONT.family,
      'font-size': FONT.size,
      'text-valign': 'center',
      'text-wrap': 'ellipsis',
      'text-max-width': `${WIDEST_LABEL + 4}px`,
      'min-zoomed-font-size': 5,
    },
  },
  { selector: '.singleton', style: { 'background-color': '#dbeafe', 'border-color': '#60a5fa' } },
  { selector: '.scoped', style: { 'background-color': '#dcfce7', 'border-color': '#22c55e' } },
  { selector: '.transient', style: { 'background-color': '#fef3c7', 'border-color': '#f59e0b' } },
  { selector: '.broken', style: { 'background-color': '#fee2e2', 'border-color': '#dc2626', 'border-width': 2 } },
  {
    selector: 'edge',
    style: {
      width: 1.2,
      'curve-style': 'bezier',
      'line-color': '#94a3b8',
      'target-arrow-color': '#94a3b8',
      'target-arrow-shape': 'triangle',
      'arrow-scale': 0.9,
      events: 'no',
    },
  },
  {
    selector: 'edge.forward',
    style: { 'curve-style': 'straight', 'source-endpoint': '50% 0%', 'target-endpoint': '-50% 0%' },
  },
  {
    selector: 'edge[bend != 0]',
    style: {
      'curve-style': 'unbundled-bezier',
      'control-point-distances': 'data(bend)',
      'edge-distances': 'endpoints',
    },
  },
  { selector: 'edge.deferred', style: { 'line-style': 'dashed' } },
  { selector: 'edge.plain', style: { 'curve-style': 'haystack', 'line-color': '#cbd5e1', width: 1 } },
  { selector: 'node.far', style: { opacity: 0.55 } },
  { selector: 'edge.far', style: { opacity: 0.5 } },
  { selector: 'edge.near', style: { width: 1.8, 'line-color': ACCENT, 'target-arrow-color': ACCENT, 'z-index': 1 } },
  { selector: 'node.selected', style: { 'border-color': ACCENT, 'border-width': 3 } },
] as Cytoscape.StylesheetJson;

/** The canvas. It holds only the services in view, so its cost follows them and not the application's size. */
export class Drawing {
  readonly #graph: Cytoscape.Core;
  readonly #ruler = document.createElement('canvas').getContext('2d')!;

  constructor(container: HTMLElement, onSelect: (index: number | undefined) => void) {
    this.#ruler.font = `${FONT.size}px ${FONT.family}`;
    const graph = (this.#graph = cytoscape({
      container,
      style: STYLE,
      minZoom: 0.03,
      maxZoom: 3,
      autounselectify: true,
      boxSelectionEnabled: false,
    }));
    graph.on('tap', ({ target }) => onSelect(target === graph ? undefined : Number(target.id())));
    // Labels are not drawn when zoomed out, so show a tooltip.
    graph.on('mouseover mouseout', 'node', ({ type, target }) => {
      container.title = type === 'mouseover' ? target.data('label') : '';
      container.style.cursor = type === 'mouseover' ? 'pointer' : '';
    });
  }

  readonly #widthOf = ({ service }: Vertex): number =>
    Math.min(WIDEST_LABEL, this.#ruler.measureText(service.name).width) + 22;

  /** With `around`, only the edges of that service are drawn. */
  show(layers: readonly Vertex[][], around?: Vertex): void {
    const positions = positionsOf(layers, this.#widthOf);
    const nodes = [...positions].map(([vertex, { x, y, width }]) => {
      const { name, lifetime, problems } = vertex.service;
      const data = { id: String(vertex.index), label: name, width };
      return { data, position: { x, y }, classes: problems.length > 0 ? 'broken' : lifetime };
    });
    const links = [...positions.keys()].flatMap((from) =>
      from.needs
        .filter(({ other }) => positions.has(other) && (!around || from === around || other === around))
        .map((link) => ({ from, ...link })),
    );
    const obstacles = positions.size <= FEW_NODES ? [...positions.values()] : [];
    const edges = links.map(({ from, other, edge }) => {
      const [start, end] = [positions.get(from)!, positions.get(other)!];
      const shape = links.length > MANY_EDGES ? 'plain' : start.x < end.x ? 'forward' : 'backward';
      const bend = shape === 'forward' ? bendOf(start, end, obstacles) : 0;
      return {
        data: { source: String(from.index), target: String(other.index), bend },
        classes: [shape, markerOf(edge.kind)?.defers ? 'deferred' : 'direct'],
      };
    });
    this.#graph.batch(() => {
      this.#graph.elements().remove();
      this.#graph.add([...nodes, ...edges]);
    });
  }

  /** Marks a service and its edges. With `dim`, all else fades. */
  highlight(selected: Vertex | undefined, dim: boolean): void {
    this.#graph.batch(() => {
      const all = this.#graph.elements().removeClass('far near selected');
      if (!selected) return;
      const node = this.#graph.getElementById(String(selected.index)).addClass('selected');
      const near = node.closedNeighborhood().addClass('near');
      if (dim) all.difference(near).addClass('far');
    });
  }

  fit(): void {
    this.#graph.resize().fit(undefined, 56);
    if (this.#graph.zoom() > 1.2) this.#graph.zoom(1.2).center();
  }
}
