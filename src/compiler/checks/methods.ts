import { lineageOf } from '../../annotations/class-record.js';
import type { ParameterRecord } from '../../annotations/record-format.js';
import { didYouMean } from '../../base/nearest.js';
import type { Origin } from '../../definition/origin.js';
import type { Spec } from '../../definition/spec.js';
import { isConstructed } from '../graph.js';
import type { Check, Subject } from './check.js';

function namesOn(object: object | null): string[] {
  const names: string[] = [];
  for (let at = object; at && Object.getPrototypeOf(at) !== null; at = Object.getPrototypeOf(at) as object | null) {
    names.push(...Object.getOwnPropertyNames(at));
  }
  return names;
}

/** The names of the members of the service's instances, or undefined where they are not known. */
function membersOf(spec: Spec): readonly string[] | undefined {
  if (spec.given) return undefined;
  const onPrototype = spec.class ? namesOn(spec.class.prototype as object) : [];
  if (spec.members) return [...spec.members, ...onPrototype];
  // A factory may return a subclass with more methods. For `new`, trust the prototype: constructors rarely add any.
  return spec.class && !spec.factory ? onPrototype : undefined;
}

/** The first parameter of the method that must have a value, where a record shows one. */
function requiredParameterOf(classes: Subject['classes'], spec: Spec, name: string): ParameterRecord | undefined {
  const owner = spec.class && lineageOf(spec.class).find(({ prototype }) => Object.hasOwn(prototype as object, name));
  const method = owner && classes.record(owner)?.body.methods?.find((each) => each.name === name && !each.static);
  const takesAnything = ({ need }: ParameterRecord): boolean =>
    need.kind === 'value' && /^(any|unknown)$/.test(need.text);
  return method?.parameters?.find((each) => !each.need.absent && !each.rest && !takesAnything(each));
}

/** The methods that a definition names must exist, and those that start or stop it must need no argument. */
export const checkMethods: Check = ({ classes, graph }, report) => {
  const expect = (owner: Spec, method: string, purpose: string, origin: Origin | undefined): void => {
    const members = membersOf(owner);
    if (!members || members.includes(method)) return;
    const cause = `${owner.name} has no method "${method}" ${purpose}.`;
    const fix = didYouMean(String(method), members).trim() || 'Name one of its methods.';
    report.fault({ code: 'invalid-definition', cause, fix, origin });
  };
  for (const { spec, recipe } of graph.nodes) {
    if (!spec || !isConstructed(recipe)) continue;
    for (const { method, origin } of spec.calls) expect(spec, method, 'to call', origin ?? spec.origin);
    for (const { method } of spec.inits) expect(spec, method, 'to start it with', spec.origin);
    for (const method of spec.stops) expect(spec, method, 'to stop it with', spec.origin);
    for (const method of [...spec.inits.map((init) => init.method), ...spec.stops]) {
      const parameter = requiredParameterOf(classes, spec, method);
      if (!parameter) continue;
      const cause = `${spec.name}.${method}() needs "${parameter.name}", but is called with no arguments.`;
      const fix = 'Take that in the constructor, or make the parameter optional.';
      report.fault({ code: 'invalid-definition', cause, fix, origin: spec.origin });
    }
    for (const { name, origin } of spec.assigned) {
      // A prototype shows no fields, so only a record can tell that one is missing.
      if (name !== '__proto__' && (!spec.members || spec.members.includes(name))) continue;
      const fix = didYouMean(String(name), spec.members ?? []).trim() || 'Name one of its properties.';
      report.fault({
        code: 'invalid-definition',
        cause: `${spec.name} has no property "${name}" to set.`,
        fix,
        origin,
      });
    }
    if (spec.dispose !== undefined && spec.dispose !== false)
      expect(spec, spec.dispose, 'to dispose it with', spec.origin);
    if (recipe.kind === 'factory' && recipe.callee.kind === 'service') {
      expect(recipe.callee.node.spec!, recipe.method!, `to make ${spec.name} with`, spec.origin);
    }
  }
};
