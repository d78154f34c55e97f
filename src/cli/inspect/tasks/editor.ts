import { resolve } from 'node:path';
import type { Audit } from '../../../../transformer/hosts/sources/audit.js';
import type { Problem } from '../../../base/errors.js';
import { isSource } from '../../../base/module-paths.js';
import { append } from '../../../base/plain-data.js';
import type { ExaminedGraph } from '../../../compiler/compile.js';
import type { Fault } from '../../../compiler/graph.js';
import type { Spec } from '../../../definition/spec.js';
import { nameOfKey } from '../../../types/show.js';
import { Catalog, nameOfPoint, type Entry, type Use } from '../catalog.js';
import type { EditorReport, Finding, ServiceReport } from '../editor-report.js';
import { injectionsOf } from '../injections.js';
import { loaderHost } from '../load-app.js';
import type { Session } from '../session.js';
import { check } from './check.js';
import { classLocationOf, traitsOf } from './explain.js';

const declaredNameOf = ({ factory, class: target }: Spec): string | undefined =>
  factory?.kind === 'method' ? factory.method : target?.name;

function servicesOf(catalog: Catalog, alternative: string | undefined): ServiceReport[] {
  const users = new Map<Entry, Use[]>();
  for (const user of catalog.kept) for (const use of catalog.usesOf(user)) append(users, use.to, use);
  return catalog.entries.map((entry) => {
    const { lifetime, public: isPublic, removed } = catalog.describe(entry);
    return {
      ...catalog.link(entry),
      classLocation: classLocationOf(catalog, entry),
      declared: declaredNameOf(entry.spec),
      traits: [lifetime, isPublic ? 'public' : 'private', ...traitsOf(catalog, entry)],
      removed,
      alternative,
      injections: [...injectionsOf(catalog, entry, 'parameters'), ...injectionsOf(catalog, entry, 'properties')],
      usedBy: (users.get(entry) ?? []).map(({ from, point }) => ({
        ...catalog.link(from),
        through: nameOfPoint(point),
      })),
    };
  });
}

const identityOf = (code: string, message: string, line: number | undefined): string =>
  `${code} ${line} ${message.split('\n', 1)[0]}`;

/** Gives a problem what its fault knows: the parameter and the candidates. */
function detailsFrom(graphs: readonly ExaminedGraph[]): (problem: Problem) => Finding & { key?: string } {
  const faults = new Map<string, Fault>();
  for (const { faults: own, locations } of graphs)
    for (const fault of own) faults.set(identityOf(fault.code, fault.cause, locations.of(fault.origin)?.line), fault);
  return (problem) => {
    const { point, candidates } = faults.get(identityOf(problem.code, problem.message, problem.location?.line)) ?? {};
    const key = problem.code === 'service-not-found' ? point?.wanted?.key : undefined;
    return {
      ...problem,
      key,
      name: point ? nameOfPoint(point) : /"([\w$.]+)"/.exec(problem.message.split('\n', 1)[0]!)?.[1],
      wanted: key && (point!.wanted!.text ?? nameOfKey(key)),
      candidates: candidates?.map((spec) => ({
        id: spec.id,
        name: spec.name,
        location: graphs[0]!.locations.of(spec.origin),
        declared: declaredNameOf(spec),
        isClass: !spec.factory,
        isPrimary: !!spec.primary,
      })),
    };
  };
}

function auditOf(app: string, keys: readonly string[]): Audit {
  try {
    if (isSource(app)) return loaderHost()!.audit(app, keys);
  } catch {
    // Loading the application has met the same fault of the set-up, and reports it.
  }
  return { inputs: [], misuses: [], unmarked: [] };
}

/** The report for these problems, without the services. It also serves where the application could not be loaded. */
export function editorReport(
  session: Session,
  app: string,
  problems: readonly Problem[],
  warnings: readonly Problem[] = [],
): EditorReport {
  const withDetails = detailsFrom(session.graphs);
  const wiring = [...problems.map(withDetails), ...warnings.map((it) => ({ ...withDetails(it), isWarning: true }))];
  const { inputs, misuses, unmarked } = auditOf(app, [...new Set(wiring.flatMap(({ key }) => key ?? []))]);
  // A misuse also stops its file from loading.
  const isMisuse = ({ code, location }: Problem): boolean =>
    code.endsWith('-failed') &&
    misuses.some(({ file, line }) => line === location?.line && resolve(file) === resolve(location.file));
  const findings: Finding[] = [
    ...misuses.map(({ code, message, file, line, column }) => ({
      code: `TS${code}`,
      message,
      location: { file, line },
      column,
    })),
    ...wiring
      .filter((finding) => !isMisuse(finding))
      .map(({ key, ...finding }) => ({
        ...finding,
        unmarked: unmarked
          .filter((it) => it.key === key)
          .map(({ name, file, line, isMarked }) => ({ name, declared: name, isMarked, location: { file, line } })),
      })),
  ];
  return { findings, inputs };
}

/** `onFindings` gets the report early, since describing every service takes a while. */
export async function editor(
  session: Session,
  app: string,
  onFindings: (report: EditorReport) => void,
): Promise<EditorReport> {
  const { problems, warnings } = await check(session);
  const report = editorReport(session, app, problems, warnings);
  const [graph] = session.graphs;
  if (!graph) return report;
  onFindings(report);
  const picked = session.alternatives.filter((each) => each.graph && !each.isUnpicked);
  const shown = picked.length > 0 ? picked : [{ graph, label: undefined }];
  const services = shown.flatMap((each) => servicesOf(new Catalog(each.graph!, session.disclosure), each.label));
  return { ...report, services };
}
