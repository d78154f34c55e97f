import type { Passed } from '../../annotations/record-format.js';
import type { Edge, Fault, InjectionPoint } from '../graph.js';
import type { Check } from './check.js';

type Objection = Pick<Fault, 'code' | 'cause' | 'fix'>;

const asPassed = ({ parameter }: InjectionPoint): Passed => ({
  as: parameter!.need.kind === 'given' && !parameter!.rest ? parameter!.need.as : undefined,
  optional: parameter!.need.absent === 'undefined' || undefined,
  rest: parameter!.rest,
});

function rangeOf(list: readonly Passed[]): { least: number; most: number; text: string } {
  const least = list.findLastIndex(({ optional, rest }) => !optional && !rest) + 1;
  const most = list.some(({ rest }) => rest) ? Infinity : list.length;
  const text = least === most ? `${least}` : most === Infinity ? `${least} or more` : `${least} to ${most}`;
  return { least, most, text };
}

function objectionToMake({ to, point }: Edge, who: string): Objection | undefined {
  const { givens, name, recipe, spec } = to;
  if (recipe.kind === 'synthetic') {
    const cause = `${who} has a Make of ${name} for ${point.label}, but that is synthetic and cannot be built.`;
    return { code: 'argument-unresolvable', cause, fix: 'Take it as it is.' };
  }
  if (!point.passes || !spec || spec.given) return undefined;
  // The wrapper's own edge reports this.
  if (to.edges.some((edge) => edge.reason === 'inner' && edge.to.givens.length > 0)) return undefined;
  const taken = givens.map(asPassed);
  const [passes, takes] = [rangeOf(point.passes), rangeOf(taken)];
  const labels = givens.length > 0 ? `: ${givens.map(({ label }) => label).join(', ')}` : '';
  // A test's stand-in may ignore what it is given.
  if (passes.least < takes.least || (passes.most > takes.most && !spec.replaces)) {
    const cause = `${who} passes ${passes.text} argument${passes.text === '1' ? '' : 's'} through ${point.label}, but ${name} is given ${takes.text}${labels}.`;
    return {
      code: 'argument-unresolvable',
      cause,
      fix: `List the types of its Given parameters, in order: Make<${name}, [...]>.`,
    };
  }
  const at = point.passes.findIndex(({ as }, index) => as && taken[index]?.as && as !== taken[index].as);
  if (at < 0) return undefined;
  const cause = `${who} passes a ${point.passes[at]!.as} through ${point.label}, where ${name} takes a ${taken[at]!.as} for ${givens[at]!.label}.`;
  return { code: 'type-mismatch', cause, fix: 'Put the arguments in the order of the Given parameters.' };
}

function objectionToInjection({ to, point, reason }: Edge, who: string): Objection {
  const cause = `${who} needs ${to.name} for ${point.label}, but only a caller can supply its ${to.givens[0]!.label}.`;
  if (reason === 'inner')
    return {
      code: 'argument-unresolvable',
      cause,
      fix: 'A service with Given parameters cannot be decorated. Wrap its Make in a service of your own.',
    };
  return { code: 'argument-unresolvable', cause, fix: `Take Make<${to.name}, [...]>, and call it.` };
}

/** A service with `Given` parameters comes only from a `Make`, whose arguments must fit them. */
export const checkMakes: Check = ({ graph }, report) => {
  for (const node of graph.nodes) {
    for (const edge of node.edges) {
      const isMake = edge.point.kind === 'make';
      if (!isMake && edge.to.givens.length === 0) continue;
      const objection = (isMake ? objectionToMake : objectionToInjection)(edge, node.name || 'A collection');
      if (objection) report.fault({ ...objection, origin: edge.point.origin }, node);
    }
  }
};
