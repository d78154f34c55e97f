import type { Build } from '../../definition/build.js';
import type { Analysis } from '../analysis.js';
import type { Graph } from '../graph.js';
import type { Report } from '../report.js';
import type { Wiring } from '../wiring/wiring.js';

export interface Subject {
  readonly build: Build;
  readonly wiring: Wiring;
  readonly graph: Graph;
  readonly analysis: Analysis;
}

/** One rule. It looks at the finished graph and changes nothing. */
export type Check = (subject: Subject, report: Report) => void;
