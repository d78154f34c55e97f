import { didYouMean, maySearch } from '../../base/nearest.js';
import { append } from '../../base/plain-data.js';
import { isOfType } from '../../definition/candidates.js';
import type { Choice } from '../../definition/providers.js';
import type { Spec } from '../../definition/spec.js';
import { Form, headOf, isOpen, isTypeKey, packageOf, parse } from '../../types/key.js';
import { nameOfKey } from '../../types/show.js';
import type { Value } from '../graph.js';
import type { DraftPoint } from './draft.js';
import type { Wiring } from './wiring.js';

const MOST_LISTED = 10;
const MOST_NEAR_MISSES = 3;

/** Services with their places, a line each. */
export function listServices(locations: Wiring['locations'], specs: readonly Spec[]): string {
  const shown = specs.slice(0, MOST_LISTED);
  const width = Math.max(...shown.map(({ name }) => name.length));
  const lines = shown.map(({ name, origin }) => `\n  ${name.padEnd(width)}  ${locations.text(origin)}`.trimEnd());
  return lines.join('') + (specs.length > shown.length ? `\n  and ${specs.length - shown.length} more` : '');
}

const bareNameOf = (key: string): string => nameOfKey(headOf(key));

/** Providers of types that have the same name as this one, but are declared elsewhere or have other type arguments. */
function namesakesOf(wiring: Wiring, key: string): { readonly key: string; readonly spec: Spec }[] {
  const byName = wiring.memo('namesakes', () => {
    const lists = new Map<string, { key: string; spec: Spec }[]>();
    for (const [type, [spec]] of wiring.definitions.index.closed)
      append(lists, bareNameOf(type), { key: type, spec: spec! });
    return lists;
  });
  return (byName.get(bareNameOf(key)) ?? [])
    .filter((other) => other.key !== key && !other.key.startsWith('('))
    .slice(0, MOST_NEAR_MISSES);
}

const maySearchAll = (wiring: Wiring): boolean =>
  maySearch(wiring, wiring.definitions.specs.size + wiring.definitions.aliases.size);

const isUnnamed = (spec: Spec): boolean =>
  spec.product !== undefined && (!spec.ownType || spec.product.unnamed !== undefined);

/** The services that have the members of a type, or may, but do not declare it. */
function lookAlikes(wiring: Wiring, { wanted }: DraftPoint, asker: Spec | undefined): Spec[] {
  const { definitions } = wiring;
  const requires = wanted?.requires ?? [];
  const specs = maySearchAll(wiring)
    ? definitions.index.ordered.filter((spec) => spec !== asker && !spec.abstract)
    : [];
  const hasMembers = ({ members }: Spec): boolean =>
    requires.length > 0 && requires.every((it) => members?.includes(it));
  const mayBeIt = (spec: Spec): boolean =>
    hasMembers(spec) || requires.length === 0 || (!spec.members && !spec.product!.unnamed);
  const hasOtherArguments = (spec: Spec): boolean =>
    spec.provides.some((key) => headOf(key) === headOf(wanted?.key ?? ''));
  // No class can say that it implements `Config['db']`.
  const mayDeclare = (spec: Spec): boolean => spec.factory !== undefined || headOf(wanted?.key ?? '') !== Form.indexed;
  return specs
    .filter((spec) =>
      isUnnamed(spec) ? mayBeIt(spec) : hasMembers(spec) && !hasOtherArguments(spec) && mayDeclare(spec),
    )
    .slice(0, MOST_NEAR_MISSES);
}

function describeLookAlike({ locations, classes }: Wiring, spec: Spec, name: string): string {
  const who = `${spec.name} (${locations.text(spec.origin)})`;
  if (isUnnamed(spec))
    return `The factory ${who} returns a type with no name. If that is meant, annotate it: ${name}.\n`;
  if (spec.factory)
    return `The factory ${who} gives all its members, but as ${classes.describe(spec.ownType ?? spec.id)}.\n`;
  return `${who} has all its members by name, but does not say "implements ${name}".\n`;
}

/** `alike` is asked only where no better advice is known. */
function adviceForMissing(wiring: Wiring, alike: () => Spec[], id: string, name: string, asker?: Spec): string {
  const { definitions, classes } = wiring.input;
  const { types } = classes;
  const inactive = definitions.inactive.filter(({ spec }) => spec.id === id || isOfType(types, spec, id));
  if (inactive.length > 0) {
    const lines = inactive.slice(0, MOST_LISTED).map(({ spec, why }) => `${spec.name} would do, but ${why}.`);
    const byVariable = inactive.some((it) => it.byVariable);
    return `${lines.join('\n')} ${byVariable ? 'Set the variable, or add a fallback.' : 'Add one for this environment.'}`;
  }
  if (!isTypeKey(id)) {
    const ids = maySearchAll(wiring) ? [...definitions.specs.keys(), ...definitions.aliases.keys()] : [];
    return didYouMean(id, ids).trim() || `Register a service under "${id}", or make the reference optional.`;
  }
  if (isOpen(id))
    return `Nothing fixes the type argument. Register it as idOf<${bareNameOf(id)}<...>>(), or give it no id.`;
  if (asker?.provides.includes(id)) {
    return `A service is never its own candidate. To wrap another ${name}, add one and use @Service({ decorates }).`;
  }
  const namesakes = namesakesOf(wiring, id).map(({ key, spec }) => {
    const [theirs, mine] = [nameOfKey(key, { types, beside: id }), nameOfKey(id, { types, beside: key })];
    if (headOf(key) !== headOf(id)) return `${spec.name} provides ${key}, which is another type than ${id}.\n`;
    const isAlike = nameOfKey(key, { types }) === nameOfKey(id, { types });
    // The two may differ only in a type argument that was left to its default, so show them in full.
    if ((isAlike && theirs === mine) || headOf(id) === Form.indexed)
      return `${spec.name} provides ${nameOfKey(key)}, not ${nameOfKey(id)}.\n`;
    const hint = spec.product?.inferred ? ' That type is inferred: if it is meant, annotate the factory.' : '';
    return `${spec.name} provides ${theirs}, which has other type arguments${isAlike ? ` than ${mine}` : ''}.${hint}\n`;
  });
  const isForeign = asker?.signature?.record.body.foreign?.[headOf(id)] !== undefined;
  if (isForeign && bareNameOf(id) === 'Container' && namesakes.length === 0)
    return `That is the Container of ${packageOf(id)}. Import the type from tenon-di for Tenon's own, or register one.`;
  const isAlias = types.meaningOf(types.resolve(parse(id))) !== undefined;
  const fix =
    isForeign || isAlias
      ? `Add a @Factory method that returns ${name} to a service, or register one.`
      : `Mark a class that is or implements ${name} with @Service() in a scanned file, or register one.`;
  return [
    ...(namesakes.length > 0 ? namesakes : alike().map((spec) => describeLookAlike(wiring, spec, name))),
    fix,
  ].join('');
}

function reportDoubts(wiring: Wiring, point: DraftPoint, lead: string, doubts: readonly Spec[]): Value {
  const cause =
    doubts.length > 0
      ? `${lead}, and Tenon cannot tell whether these provide it:${listServices(wiring.locations, doubts)}`
      : `${lead}, and Tenon cannot work out what that type comes to.`;
  const fix = doubts.some(({ product }) => product?.inferred)
    ? 'Annotate the factory with the type that it provides.'
    : 'Use "any" for each type argument that does not matter, and write out the computed ones on both sides.';
  return wiring.fault(point, 'type-unreadable', cause, fix, doubts);
}

/** Says why a key led to no service. */
export function reportUnresolved(
  wiring: Wiring,
  point: DraftPoint,
  outcome: Exclude<Choice, { kind: 'found' }>,
  asker: Spec | undefined,
  who = asker?.name ?? point.node.name,
): Value {
  if (outcome.kind === 'circular') {
    const cause = `${who} needs an alias that leads back to itself for ${point.label}.`;
    return wiring.fault(point, 'service-circular', cause);
  }
  const what = (point.wanted?.key === outcome.id && point.wanted.text) || wiring.classes.describe(outcome.id);
  if (outcome.kind === 'missing') {
    if (outcome.doubts) return reportDoubts(wiring, point, `${who} needs ${what} for ${point.label}`, outcome.doubts);
    const cause = isTypeKey(outcome.id)
      ? `${who} needs ${what} for ${point.label}, and no service provides it.`
      : `${who} needs the service ${what} for ${point.label}, and there is none.`;
    let alike: Spec[] = [];
    const fix = adviceForMissing(wiring, () => (alike = lookAlikes(wiring, point, asker)), outcome.id, what, asker);
    const first = wiring.memo(`first missing ${what}`, () => outcome.id);
    const which =
      first === outcome.id ? '' : `This ${what} is ${outcome.id}. Another type of that name is missing too.\n`;
    return wiring.fault(point, 'service-not-found', cause, which + fix, alike);
  }
  const { candidates } = outcome;
  const primary = candidates.every((spec) => spec.primary);
  const decorators = new Set(candidates.map(({ product, factory }) => (product && factory ? '@Factory' : '@Service')));
  const marks = [...decorators].map((decorator) => `${decorator}({ primary: true })`).join(' or ');
  const list = listServices(wiring.locations, candidates);
  const cause = `${who} needs one ${what} for ${point.label}, and ${candidates.length} services provide it:${list}`;
  const fix = `${primary ? 'Leave only one of them primary' : `Mark one ${marks}`}, or ask for Named<'id', ${what}>.`;
  return wiring.fault(point, 'service-ambiguous', cause, fix, candidates);
}
