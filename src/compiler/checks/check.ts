import type { ReadonlyBuild } from '../../definition/build.js';
import type { Analysis } from '../analysis.js';
import type { Graph } from '../graph.js';
import type { Report } from '../report.js';

/** The finished graph with the build that it came from, all read-only. */
export interface Subject extends Omit<ReadonlyBuild, 'problems'> {
  readonly graph: Graph;
  readonly analysis: Analysis;
}

/** One rule. It looks at the finished graph and changes nothing. */
export type Check = (subject: Subject, report: Report) => void;
