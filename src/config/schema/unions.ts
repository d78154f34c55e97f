// Which options of a union to try for a map or a list.
import { coreOf, isPreprocess, kindOf, wrappersOf, type Schema } from './zod.js';

type Kind = 'map' | 'list';

const SCALARS = ['string', 'number', 'boolean', 'bigint', 'literal', 'enum', 'null', 'undefined', 'template_literal'];

/** Whether the option is written for this kind, so that its faults are worth reporting. */
export const hasKind = (option: Schema, kind: Kind): boolean =>
  kindOf(option) === kind || (coreOf(option).options?.some((inner) => hasKind(inner, kind)) ?? false);

/** False only where zod is sure to refuse every value of this kind. */
export function mayTake(option: Schema, kind: Kind): boolean {
  if (wrappersOf(option).some((it) => it._zod.def.type === 'catch' || isPreprocess(it))) return true;
  const { type, options, coerce } = coreOf(option);
  if (options) return options.some((inner) => mayTake(inner, kind));
  if (SCALARS.includes(type)) return coerce === true;
  return type === 'intersection' || (kindOf(option) ?? kind) === kind;
}
