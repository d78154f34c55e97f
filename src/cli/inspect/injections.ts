import { targetOf, type Need } from '../../annotations/record-format.js';
import type { Fault, Node } from '../../compiler/graph.js';
import { CONSUMER } from '../../compiler/wiring/built-in-services.js';
import { param } from '../../definition/references.js';
import type { Spec } from '../../definition/spec.js';
import { nameOfKey } from '../../types/show.js';
import { nameOfPoint, type Catalog, type Entry, type Use } from './catalog.js';
import type { Injection } from './results.js';
import { formatNeed, formatValue } from './format.js';

const MOST_PASSED_OVER = 10;

function rivalsOf({ build }: Catalog, asker: Spec, type: string, winner: Spec): Spec[] {
  const { providers, decorations } = build.definitions;
  const specs = providers.rivals(type, decorations.admit).map(({ spec }) => spec);
  return specs.filter((it) => it !== asker && it.position !== winner.position && !decorations.wraps(winner, it));
}

function whyChosen(wanted: string, { reason }: Use, rivals: readonly Spec[]): string {
  switch (reason) {
    case 'exact':
      return `It is registered as exactly ${wanted}.`;
    case 'alias':
      return `${wanted} is an alias of it.`;
    case 'primary':
      return `It is the primary provider of ${wanted}.`;
    case 'fallback':
      return `It is a fallback, and nothing else provides ${wanted}.`;
    case 'generic':
      return `It is the generic service that fits ${wanted}.`;
    case 'factory':
      return `It is the one factory of exactly ${wanted}.`;
    case 'identical':
      return `It provides the same type as ${wanted}, spelled another way.`;
    case 'wildcard':
      return `Nothing provides exactly ${wanted}, and its type arguments fit.`;
    case 'decorator':
      return `It is the outermost wrapper of ${wanted}.`;
    case 'built-in':
      return `No service provides ${wanted}, so the container does.`;
    case 'inner':
      return 'It is the service that this one wraps.';
    default:
      return `It is the only provider of ${wanted}${rivals.length > 0 ? ' that is neither a fallback nor generic' : ''}.`;
  }
}

function whyAutowired(need: Need, uses: readonly Use[], rivals: readonly Spec[], isAbsent: boolean): string {
  const [first] = uses;
  switch (need.kind) {
    case 'type':
    case 'named': {
      if (need.key === CONSUMER) return 'The service that it is made for. With "get" there is none.';
      const wanted = need.kind === 'named' ? `"${need.id}"` : nameOfKey(need.key);
      return first ? whyChosen(wanted, first, rivals) : `It is optional, and nothing provides ${wanted}.`;
    }
    case 'all':
      if (need.alias && first?.reason) return whyChosen(nameOfKey(need.alias), first, []);
      if (isAbsent) return `Nothing provides ${nameOfKey(need.key)}, so it keeps its default.`;
      return `Every provider of ${nameOfKey(need.key)}, from the highest priority down.`;
    case 'tagged':
      return `The services tagged "${need.tag}", from the highest priority down.`;
    case 'locator':
      return `The services tagged "${need.tag}", by their keys.`;
    case 'param':
      return isAbsent ? `It is optional, and there is no parameter "${need.name}".` : `The parameter "${need.name}".`;
    case 'given':
      return 'The caller of a Make supplies it.';
    case 'env':
      return `The variable is read at boot${need.absent ? ', and may be unset' : ''}.`;
    default:
      return 'Its type names no service, so it keeps its default.';
  }
}

/** A node's faults, and those of its helper nodes, such as the target of a `Lazy`. */
const faultsOf = (node: Node): Fault[] =>
  [node, ...node.edges.flatMap(({ to }) => (to.spec ? [] : to))].flatMap(({ faults }) => faults);

/** What each parameter of a service's constructor or factory gets, or each of its properties, and why. */
export function injectionsOf(catalog: Catalog, entry: Entry, of: 'parameters' | 'properties'): Injection[] {
  const { spec, node } = entry;
  if (!node) return [];
  const allUses = catalog.usesOf(entry);
  const parameters = node.injections.filter(
    ({ point }) => point.call === undefined && (point.property !== undefined) === (of === 'properties'),
  );
  return parameters.map(({ point, value }) => {
    const [declared, binding] = [point.parameter?.need, point.given?.binding];
    const need = !point.given && declared ? targetOf(declared) : undefined;
    const uses = allUses.filter((use) => use.point.label === point.label && use.point.property === point.property);
    const rivals =
      need?.kind === 'type' && uses[0] && uses[0].reason !== 'inner'
        ? rivalsOf(catalog, spec, need.key, uses[0].to.spec)
        : [];
    const fault = faultsOf(node).find(({ origin, cause }) => origin === point.origin && cause.includes(point.label));
    const isAbsent = value.kind === 'primitive' && value.value == null;
    const raw = need?.kind === 'param' ? param(need.name) : binding ? undefined : point.given?.value;
    // A bundle may have made the binding, from a variable's value.
    const isUnknown = binding && catalog.build.config.variables.length > 0;
    const given = binding ? 'A binding gives it.' : `It is an explicit ${of === 'parameters' ? 'argument' : 'value'}.`;
    const isFilled = value.kind === 'record' && point.parameter?.fields;
    const why = !need
      ? given
      : isFilled
        ? 'Nothing provides it whole, so it is filled field by field.'
        : whyAutowired(need, uses, rivals, isAbsent);
    return {
      name: nameOfPoint(point),
      type: declared && formatNeed(declared),
      gets: fault && isAbsent ? 'nothing' : formatValue(value, isUnknown ? undefined : catalog.reveal(spec, raw)),
      why: fault ? fault.cause.split('\n', 1)[0]!.replace(/:$/, '.') : why,
      services: uses.map(({ to }) => catalog.link(to)),
      passedOver: rivals.slice(0, MOST_PASSED_OVER).map((rival) => catalog.link({ id: rival.id, spec: rival })),
      location: catalog.build.locations.of(point.origin),
    };
  });
}
