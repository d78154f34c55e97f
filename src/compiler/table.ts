import { lineageOf, recordOf } from '../annotations/class-record.js';
import type { Class } from '../base/key.js';
import { append } from '../base/plain-data.js';
import { typesOfSpec } from '../definition/offers.js';
import { isTemplate, needsTypeArguments } from '../definition/templates.js';
import { nameOfKey } from '../types/show.js';
import type { CompileOptions } from './compilation.js';
import { components } from './components.js';
import { doesNotAwait, type Node, type Table, type TableKey } from './graph.js';
import { otherKeys } from './other-keys.js';
import type { Outcome, Wiring } from './wiring/wiring.js';

const PRIVATE = 'is private. Inject it into another service, or make it public.';
const UNEXPOSED = 'is private, and is made for nothing at boot. Call expose() on the test kernel to keep it.';
const NEEDS_MAKE = 'has Given parameters. Inject a Make of it, and call that.';

/** What `get` would answer to one id. */
export interface Answer {
  readonly id: string;
  readonly outcome: Outcome;
  readonly isPublic: boolean;
}

type Answers = Map<string, Answer>;

export function answerTo(wiring: Wiring, id: string): Answer {
  const { definitions } = wiring;
  const outcome = wiring.resolve(id);
  const alias = definitions.aliases.get(id);
  if (alias || outcome.kind !== 'found') return { id, outcome, isPublic: definitions.isPublic(alias ?? {}) };
  const result = outcome.node.spec!;
  // A wrapper is public if the wrapped service is. Under a type's key, it is also enough that the wrapper is public.
  const chosen = outcome.choice?.kind === 'found' ? outcome.choice.spec : result;
  const isPublic =
    result.synthetic ||
    (!chosen.abstract && definitions.isPublic(chosen)) ||
    (chosen.id !== id && definitions.isPublic(result));
  return { id, outcome, isPublic };
}

/** The answers to every id, alias and provided type. Generic services come later, once it is known which are kept. */
export function answersOf(wiring: Wiring): Answers {
  const { definitions } = wiring;
  const answers = new Map<string, Answer>();
  const add = (id: string): void => void (answers.has(id) || answers.set(id, answerTo(wiring, id)));
  for (const spec of definitions.index.ordered) if (!isTemplate(spec)) add(spec.id);
  for (const id of definitions.aliases.keys()) add(id);
  // Skip a type such as `Handler<any>` that only a wrapper of all handlers declares.
  for (const [id, specs] of definitions.index.closed)
    if (!specs.every((spec) => wiring.decorations.isCopied(spec))) add(id);
  for (const id of wiring.decorations.inPlaceOfMissing.keys()) add(id);
  return answers;
}

/** The classes that `get` must recognise by identity: those that are constructed, and those that have no record. */
function classKeysOf(wiring: Wiring, kept: ReadonlySet<Node>): Map<string, TableKey[]> {
  const { classes, definitions } = wiring;
  const keys = new Map<string, TableKey[]>();
  const seen = new Set<Class>();
  const add = (target: Class, key: TableKey = { class: target, steps: 0 }): void => {
    if (!seen.has(target)) append(keys, classes.idOf(target), key);
    seen.add(target);
  };
  const addIfNoRecord = (target: Class | undefined): void => void (target && !recordOf(target) && add(target));
  const provided = new Set<string>();
  for (const { recipe, spec } of kept) {
    if (recipe.kind === 'new') add(recipe.class);
    else addIfNoRecord(spec?.class);
    addIfNoRecord(spec?.keyClass);
    if (classes.linked.size > 0) for (const type of spec ? typesOfSpec(spec) : []) provided.add(type);
  }
  for (const { recipe } of kept) {
    if (recipe.kind !== 'new' || !(Object.getPrototypeOf(recipe.class) as Class).prototype) continue;
    lineageOf(recipe.class).forEach((base, steps) => recordOf(base) || add(base, { class: recipe.class, steps }));
  }
  for (const [type, target] of classes.linked) if (provided.has(type)) addIfNoRecord(target);
  for (const { keyClass } of definitions.aliases.values()) addIfNoRecord(keyClass);
  return keys;
}

/** `get(Store)` for a generic class gives its only instance, or else the one with its default type arguments. */
function answerForTemplates(wiring: Wiring, kept: ReadonlySet<Node>, answers: Answers): void {
  const { definitions, classes } = wiring;
  for (const template of definitions.index.ordered.filter(isTemplate)) {
    const instances = (wiring.instances.get(template) ?? []).filter((node) => kept.has(node));
    for (const type of instances.flatMap(({ spec }) => spec!.provides)) {
      if (!answers.has(type) && definitions.providers.rivals(type).length > 0)
        answers.set(type, answerTo(wiring, type));
    }
    const hasDefaults = template.class && classes.record(template.class)?.body.typeDefaults;
    const byDefault = hasDefaults && instances.length > 1 ? wiring.nodeOf({ spec: template }) : undefined;
    const node = instances.length === 1 ? instances[0] : instances.find((instance) => instance === byDefault);
    const { id } = template;
    const outcome: Outcome = node
      ? { kind: 'found', node, reason: 'generic' }
      : { kind: 'ambiguous', id, candidates: instances.map(({ spec }) => spec!) };
    if (node || instances.length > 0 || needsTypeArguments(template))
      answers.set(id, { id, outcome, isPublic: definitions.isPublic(template) });
  }
}

function refusalOf(
  { id, outcome }: Answer,
  { exposePrivate }: CompileOptions,
): readonly [code: string, reason: string] | undefined {
  if (outcome.kind === 'found') {
    if (outcome.node.givens.length > 0) return ['argument-unresolvable', NEEDS_MAKE];
    return outcome.node.spec!.abstract
      ? ['service-abstract', 'is abstract: it only serves as a parent.']
      : ['service-private', exposePrivate ? UNEXPOSED : PRIVATE];
  }
  if (outcome.kind !== 'ambiguous') return undefined;
  if (outcome.candidates.length === 0) {
    const fix = `Register ${nameOfKey(id)} for a type argument.`;
    return ['service-not-found', `is generic, and no service asks for it. ${fix}`];
  }
  const names = outcome.candidates.slice(0, 10).map(({ name }) => name);
  return ['service-ambiguous', `has several providers: ${names.join(', ')}. Ask for one of them, or mark one primary.`];
}

/** The private singletons that only a `Lazy<Promise<T>>` or its like leads to. If `get` served them, boot would start them. */
function onlyOnDemand(answers: Answers, kept: ReadonlySet<Node>): Set<Node> {
  const targets = [...kept].flatMap(({ edges }) => edges.flatMap(({ to, point }) => (point.awaits ? to : [])));
  if (targets.length === 0) return new Set();
  const asked = [...answers.values()].flatMap(({ outcome, isPublic }) =>
    isPublic && outcome.kind === 'found' ? outcome.node : [],
  );
  const reached = new Set(components([...asked, ...[...kept].filter(({ spec }) => spec?.eager)], doesNotAwait).flat());
  return new Set(
    components(targets, () => true)
      .flat()
      .filter((node) => node.lifetime === 'singleton' && !reached.has(node)),
  );
}

/** With `entries`, a service that no entry reaches is left out altogether: `get` gives no reason for it. */
export function tableOf(wiring: Wiring, answers: Answers, kept: ReadonlySet<Node>, options: CompileOptions): Table {
  answerForTemplates(wiring, kept, answers);
  const { keys: others, wildcards } = otherKeys(wiring, kept, answers);
  for (const id of others) {
    const answer = answerTo(wiring, id);
    if (answer.outcome.kind !== 'found' || kept.has(answer.outcome.node)) answers.set(id, answer);
  }
  const classKeys = classKeysOf(wiring, kept);
  const hidden = options.exposePrivate ? onlyOnDemand(answers, kept) : undefined;
  const served = new Map<Node, TableKey[]>();
  const refused = new Map<string, Table['refused'][number]>();
  for (const answer of answers.values()) {
    const { id, outcome, isPublic } = answer;
    // An id made up for a class without a record means nothing to users.
    const keys = [...(classKeys.get(id) ?? []), ...(id.startsWith('(class') && classKeys.has(id) ? [] : [id])];
    const isKept = outcome.kind === 'found' && kept.has(outcome.node);
    if (isKept && outcome.node.givens.length === 0 && (isPublic || hidden?.has(outcome.node) === false)) {
      for (const key of keys) append(served, outcome.node, key);
      continue;
    }
    const refusal =
      options.entries !== undefined && !isKept && outcome.kind === 'found' ? undefined : refusalOf(answer, options);
    if (!refusal) continue;
    const [code, reason] = refusal;
    if (!refused.has(reason)) refused.set(reason, { code, reason, keys: [] });
    refused.get(reason)!.keys.push(...keys);
  }
  return { served, wildcards, refused: [...refused.values()] };
}
