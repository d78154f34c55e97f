import type { Graph, GraphEdge } from '../../inspect/results.js';

export type Service = Graph['services'][number];

export interface Link {
  readonly edge: GraphEdge;
  readonly other: Vertex;
}

/** A service with its edges in both directions. */
export interface Vertex {
  readonly index: number;
  readonly service: Service;
  readonly needs: Link[];
  readonly users: Link[];
}

export function verticesOf({ services, edges }: Graph): Vertex[] {
  const vertices = services.map((service, index): Vertex => ({ index, service, needs: [], users: [] }));
  const byId = new Map(vertices.map((vertex) => [vertex.service.id, vertex]));
  for (const edge of edges) {
    const [from, to] = [byId.get(edge.from)!, byId.get(edge.to)!];
    from.needs.push({ edge, other: to });
    to.users.push({ edge, other: from });
  }
  return vertices;
}

export const neighboursOf = (vertex: Vertex): Vertex[] => [
  ...new Set([vertex, ...[...vertex.users, ...vertex.needs].map(({ other }) => other)]),
];

export function reach(start: Vertex, direction: 'needs' | 'users'): Vertex[] {
  const reached = new Set([start]);
  for (const vertex of reached) for (const { other } of vertex[direction]) reached.add(other);
  return [...reached];
}

export const placeOf = ({ location }: Pick<Service, 'location'>): string =>
  location ? `${location.file}:${location.line}` : '';
