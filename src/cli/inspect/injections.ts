import { targetOf, type Need } from '../../annotations/record-format.js';
import type { Fault, Node } from '../../compiler/graph.js';
import { param } from '../../definition/references.js';
import { explicitArguments } from '../../definition/spec-editor.js';
import type { Spec } from '../../definition/spec.js';
import { nameOfKey } from '../../types/show.js';
import { nameOfSite, type Catalog, type Entry, type Use } from './catalog.js';
import type { Injection } from './results.js';
import { spellNeed, spellValue } from './spelling.js';

const MOST_PASSED_OVER = 10;

function rivalsOf({ build }: Catalog, asker: Spec, type: string, winner: Spec): Spec[] {
  const specs = build.providers.rivals(type, build.decorations.admit).map(({ spec }) => spec);
  const isWinner = (spec: Spec): boolean => spec.position === winner.position || build.decorations.wraps(winner, spec);
  return specs.filter((spec) => spec !== asker && !isWinner(spec));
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
    case 'env':
      return `The variable is read at boot${need.absent ? ', and may be unset' : ''}.`;
    default:
      return 'Its type names no service, so it keeps its default.';
  }
}

/** A node's own faults, and those in the bodies of its `Lazy`s. */
const faultsOf = (node: Node): Fault[] =>
  [node, ...node.edges.flatMap(({ to }) => (to.spec ? [] : to))].flatMap(({ faults }) => faults);

/** What each parameter of a service's constructor or factory gets, and why. */
export function injectionsOf(catalog: Catalog, entry: Entry): Injection[] {
  const { spec, node } = entry;
  if (!node) return [];
  const allUses = catalog.usesOf(entry);
  const explicit = explicitArguments(spec);
  return node.injections.map(({ site, value, by }, position) => {
    const declared = spec.signature?.parameters.find(({ name }) => name === nameOfSite(site))?.need;
    const need = by === 'autowiring' && declared ? targetOf(declared) : undefined;
    const uses = allUses.filter((use) => use.site.label === site.label);
    const rivals =
      need?.kind === 'type' && uses[0] && uses[0].reason !== 'inner'
        ? rivalsOf(catalog, spec, need.key, uses[0].to.spec)
        : [];
    const fault = faultsOf(node).find(({ origin, cause }) => origin === site.origin && cause.includes(site.label));
    const isAbsent = value.kind === 'primitive' && value.value == null;
    const raw = need?.kind === 'param' ? param(need.name) : explicit.get(position);
    // Any bundle may have made a binding.
    const isUnknown = by === 'binding' && catalog.build.buildTimeVariables.length > 0;
    const given = by === 'binding' ? 'A binding gives it.' : 'It is an explicit argument.';
    const why = need ? whyAutowired(need, uses, rivals, isAbsent) : given;
    return {
      name: nameOfSite(site),
      type: declared && spellNeed(declared),
      gets: fault && isAbsent ? 'nothing' : spellValue(value, isUnknown ? undefined : catalog.reveal(spec, raw)),
      why: fault ? fault.cause.split('\n', 1)[0]!.replace(/:$/, '.') : why,
      services: uses.map(({ to }) => catalog.link(to)),
      passedOver: rivals.slice(0, MOST_PASSED_OVER).map((rival) => catalog.link({ id: rival.id, spec: rival })),
      location: catalog.build.locations.of(site.origin),
    };
  });
}
