import type { Check } from './check.js';

/** Reports the faults that autowiring noted on the services that are kept. */
export const checkUnresolved: Check = ({ graph }, report) => {
  for (const node of graph.nodes) for (const fault of node.faults) report.fault(fault, node);
};
