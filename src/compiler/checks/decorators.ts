import { appliedOf, isOn } from '../../annotations/applied.js';
import { lineageOf, recordOf, type ClassRecord } from '../../annotations/class-record.js';
import { APPLIED, hiddenDecorator } from '../../annotations/decorators.js';
import type { Class } from '../../base/key.js';
import type { Node } from '../graph.js';
import type { Check } from './check.js';

/** The class that the node constructs and its bases, each with its record. */
const recordsOf = ({ recipe }: Node): (readonly [Class, ClassRecord])[] =>
  recipe.kind === 'new'
    ? lineageOf(recipe.class).flatMap((it) => (recordOf(it) ? [[it, recordOf(it)!] as const] : []))
    : [];

/** Another container's `@inject` does nothing here, so its token is lost without a word. */
export const checkForeignDecorators: Check = ({ classes, graph }, report) => {
  for (const node of graph.nodes) {
    const { name, spec, injections } = node;
    for (const { point } of injections) {
      const decorator = point.given ? undefined : point.parameter?.foreign;
      if (!decorator) continue;
      const message =
        `${name} has @${decorator} on ${point.label}, which Tenon ignores: the type alone says what it gets.\n` +
        "Remove it. If its token picked one of several services, write Named<'id', T>.";
      report.warn('foreign-decorator', message, point.origin);
    }
    for (const [owner, record] of recordsOf(node)) {
      for (const { name: property, line, foreign, isMethod } of record.body.unfilled ?? []) {
        if (injections.some(({ point }) => point.property === property)) continue;
        if (isMethod && [...spec!.inits.map(({ method }) => method), ...spec!.stops, spec!.dispose].includes(property))
          continue;
        const message = isMethod
          ? `${spec!.name} has @${foreign} on ${property}(), which Tenon never calls.\nUse @Init() or @Stop() from tenon-di, or the option "dispose".`
          : `${spec!.name} has @${foreign} on the property "${property}", which Tenon leaves unset.\nUse @Inject() from tenon-di.`;
        report.warn('foreign-decorator', message, { record, module: classes.sources.get(owner)?.module, line });
      }
    }
  }
};

/** What a decorator of the user's did when it ran must be what the transformer expected of it. */
export const checkOwnDecorators: Check = ({ classes, graph }, report) => {
  for (const node of graph.nodes) {
    for (const [owner, record] of recordsOf(node)) {
      const { methods = [], properties = [], applied: isExpected } = record.body;
      if (!Object.hasOwn(owner, APPLIED) && !methods.some(({ applied }) => applied)) continue;
      const fault = (cause: string, line?: number): void => {
        const origin = { record, module: classes.sources.get(owner)?.module, line };
        report.fault({ code: 'invalid-definition', cause, origin });
      };
      const uses = appliedOf(owner);
      for (const use of uses) {
        const members = use.kind === 'inject' ? properties : methods.filter(({ applied }) => applied);
        if (use.method === undefined ? isExpected : members.some((member) => isOn(use, member))) continue;
        fault(hiddenDecorator(owner.name, use.method));
      }
      for (const method of methods) {
        if (method.applied !== 'surely' || uses.some((use) => isOn(use, method))) continue;
        const cause = `A decorator of yours on ${owner.name}.${method.name} left nothing for Tenon to read.`;
        fault(
          `${cause}\nPut it above any decorator that replaces the method, and let it always call one of Tenon's.`,
          method.line,
        );
      }
    }
  }
};
