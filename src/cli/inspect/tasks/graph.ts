import { append } from '../../../base/plain-data.js';
import { nameOfPoint, type Entry, type Use } from '../catalog.js';
import { findService } from '../find.js';
import type { Tasks } from '../protocol.js';
import type { Graph } from '../results.js';
import type { Session } from '../session.js';

function reach(start: Entry, uses: readonly Use[], from: 'from' | 'to', to: 'from' | 'to'): Set<Entry> {
  const next = new Map<Entry, Entry[]>();
  for (const use of uses) append(next, use[from], use[to]);
  const reached = new Set([start]);
  for (const entry of reached) for (const other of next.get(entry) ?? []) reached.add(other);
  return reached;
}

/** With a service: that one, all that it needs, and all that needs it. */
export async function graph(session: Session, { service }: Tasks['graph']['input']): Promise<Graph> {
  const catalog = await session.catalog();
  const focus = service === undefined ? undefined : findService(catalog, service);
  const entries = focus?.removed ? catalog.entries : catalog.kept;
  const uses = entries.flatMap((entry) => catalog.usesOf(entry));
  const shown = new Set(focus ? [...reach(focus, uses, 'from', 'to'), ...reach(focus, uses, 'to', 'from')] : entries);
  return {
    environment: catalog.build.settings.environment,
    focus: focus?.id,
    services: entries
      .filter((entry) => shown.has(entry))
      .map((entry) => ({ ...catalog.describe(entry), problems: catalog.problemsOf(entry) })),
    edges: uses
      .filter(({ from, to }) => shown.has(from) && shown.has(to))
      .map(({ from, to, kind, point }) => ({ from: from.id, to: to.id, kind, through: nameOfPoint(point) })),
  };
}
