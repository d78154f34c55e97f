import { readFileSync } from 'node:fs';
import { distFile } from '../../../transformer/hosts/dist-file.js';
import { markerOf } from '../../annotations/marker-kinds.js';
import type { Graph, GraphEdge } from '../inspect/results.js';
import { oneLine } from '../views/text.js';

const FILLS = { singleton: '#dbeafe', scoped: '#dcfce7', transient: '#fef3c7' };
const PROBLEM = '#dc2626';

const isDeferred = ({ kind }: GraphEdge): boolean => !!markerOf(kind)?.defers;

/** Names the nodes `n0`, `n1` and so on, so that text from the application appears only in escaped labels. */
const numbered = ({ services }: Graph): Map<string, string> =>
  new Map(services.map(({ id }, index) => [id, `n${index}`]));

/** Graphviz reads both backslash escapes and HTML entities in a label. */
const dotText = (text: string): string => `"${oneLine(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;

export function toDot(graph: Graph): string {
  const names = numbered(graph);
  const lines = [
    'rankdir=LR;',
    'node [shape=box, style="rounded,filled", fontname="Helvetica"];',
    'edge [fontname="Helvetica", fontsize=10];',
    ...graph.services.map(({ id, name, lifetime, problems }) => {
      const border = problems.length > 0 ? `, color="${PROBLEM}", penwidth=2` : '';
      return `${names.get(id)} [label=${dotText(name)}, fillcolor="${FILLS[lifetime]}"${border}];`;
    }),
    ...graph.edges.map(
      (edge) =>
        `${names.get(edge.from)} -> ${names.get(edge.to)} [label=${dotText(edge.through)}${isDeferred(edge) ? ', style=dashed' : ''}];`,
    ),
  ];
  return `digraph services {\n  ${lines.join('\n  ')}\n}`;
}

/** Mermaid reads Markdown, HTML and directives even between quotes, so all but words is written as character codes. */
const mermaidText = (text: string): string =>
  `"${oneLine(text).replace(/[^\p{L}\p{N} ._-]|(?<![\p{L}\p{N}])[._-]|[._-](?![\p{L}\p{N}])/gu, (character) => `#${character.codePointAt(0)};`)}"`;

export function toMermaid(graph: Graph): string {
  const names = numbered(graph);
  const broken = graph.services.filter(({ problems }) => problems.length > 0);
  const lines = [
    ...graph.services.map(({ id, name, lifetime }) => `${names.get(id)}[${mermaidText(name)}]:::${lifetime}`),
    ...graph.edges.map(
      (edge) =>
        `${names.get(edge.from)} ${isDeferred(edge) ? '-.->' : '-->'}|${mermaidText(edge.through)}| ${names.get(edge.to)}`,
    ),
    ...Object.entries(FILLS).map(([lifetime, fill]) => `classDef ${lifetime} fill:${fill},color:#0f172a`),
    ...broken.map(({ id }) => `style ${names.get(id)} stroke:${PROBLEM},stroke-width:2px`),
  ];
  return `flowchart LR\n  ${lines.join('\n  ')}`;
}

/** The page holds its script and the library. The graph goes in as data, with no `<` that could end the element. */
export function toHtml(graph: Graph): string {
  const data = JSON.stringify(graph).replaceAll('<', '\\u003c');
  const page = readFileSync(distFile('graph.html'), 'utf8').trimEnd();
  return page.replace('"GRAPH"', () => data);
}
