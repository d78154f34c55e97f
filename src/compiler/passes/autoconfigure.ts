import { isDeepStrictEqual } from '../../definition/built-ins.js';
import { SETTINGS, type Spec, type SpecDraft, type TagUse } from '../../definition/spec.js';
import type { Compilation } from '../compilation.js';

/** A rule's tag is skipped where the service has that tag itself, unless the rule gives it other attributes. */
const repeats = (tag: TagUse, own: TagUse): boolean =>
  own.name === tag.name &&
  own.method === tag.method &&
  (Object.keys(tag.attributes).length === 0 || isDeepStrictEqual(own.attributes, tag.attributes));

function apply(templates: readonly Spec[], spec: SpecDraft): void {
  spec.appliedRules = [...spec.appliedRules, ...templates];
  for (const { tags } of templates) {
    spec.tags = [...spec.tags, ...tags.filter((tag) => !spec.tags.some((own) => repeats(tag, own)))];
  }
  // Backwards, so that a later rule wins over an earlier one, and the service over both.
  for (const template of templates.toReversed()) {
    for (const setting of SETTINGS)
      if (spec[setting] === undefined && (setting !== 'scope' || spec.lifetime === 'scoped'))
        Object.assign(spec, { [setting]: template[setting] });
    if (spec.given || spec.synthetic) continue;
    spec.assigned = [...template.assigned, ...spec.assigned];
    spec.stops = [...new Set([...template.stops, ...spec.stops])];
    spec.calls = [...template.calls, ...spec.calls];
    const inits = template.inits.filter(({ method }) => !spec.inits.some((own) => own.method === method));
    spec.inits = [...inits, ...spec.inits];
    spec.bindings = [...template.bindings, ...spec.bindings];
    spec.args ??= template.args;
    const names = spec.signature?.parameters.map(({ name }) => name) ?? [];
    const isFree = ([where]: readonly [number | string, unknown]): boolean =>
      (typeof where === 'number' ? where : names.indexOf(where)) >= (spec.args?.length ?? 0);
    spec.overrides = [...template.overrides.filter(isFree), ...spec.overrides];
  }
}

/** Applies each rule of `autoconfigure` once to every provider of its type. */
export function autoconfigure({ definitions, classes }: Compilation): void {
  if (definitions.rules.length === 0) return;
  const rules = definitions.rules.map((rule) => ({
    ...rule,
    providers: new Set(definitions.providers.definitionsOf(classes.idOf(rule.type))),
  }));
  for (const spec of definitions.specs.values()) {
    if (spec.abstract) continue;
    const templates = rules
      .filter(({ template, providers }) => providers.has(spec) && !spec.appliedRules.includes(template))
      .filter(({ appliesTo }) => appliesTo?.(spec) ?? spec.autoconfigured)
      .map(({ template }) => template);
    if (templates.length > 0) definitions.edit(spec, (draft) => apply(templates, draft));
  }
}
