import { Form } from '../../src/types/key.js';
import { type Alias, anywhere, hasMarker, isNullish, isOpen, isTransparent, type Model } from './model.js';
import { partsOf, unionOf, withoutNullish } from './model.js';

/** Whether some part of the type could not be read from syntax, and needs the checker. */
export const isPending = anywhere((model) => {
  if (model.same) return false;
  if (model.kind === 'alias') return model.pending === true;
  // A type that may hide a marker is not pending: the checker's answer would lack the marker.
  if (model.kind !== 'form') return model.kind === 'open' && !model.hidesMarker;
  return model.head === Form.default || ((model.head === Form.indexed || model.head === Form.keyof) && !model.meaning);
});

/** Whether an alias makes a new object type, as opposed to picking a type that exists. */
export const isMapped = ({ body }: Alias): boolean =>
  body?.template !== undefined || (body?.kind === 'alias' && isMapped(body));

const pairwise = (written: readonly Model[], checked: readonly Model[]): Model[] =>
  written.map((part, index) => reconcile(part, checked[index]!));

function reconcileParts(written: Model, checked: Model): Model | undefined {
  if (isTransparent(written)) return { ...written, args: [written.args[0]!, reconcile(written.args[1]!, checked)] };
  if (written.kind === 'union' && withoutNullish(written).kind !== 'union') {
    const present = reconcile(withoutNullish(written), withoutNullish(checked));
    return unionOf([present, ...partsOf(written).filter(isNullish)]);
  }
  switch (written.kind) {
    case 'marker': {
      if (checked.kind === 'marker' && checked.marker === written.marker)
        return { ...written, args: pairwise(written.args, checked.args) };
      const inner = checked.kind === 'array' && checked.element;
      return inner ? { ...written, args: written.args.with(-1, reconcile(written.args.at(-1)!, inner)) } : undefined;
    }
    case 'array':
      return checked.kind === 'array'
        ? { ...written, element: reconcile(written.element, checked.element) }
        : undefined;
    case 'tuple':
      if (checked.kind !== 'tuple' || checked.parts.length !== written.parts.length) return undefined;
      return { ...written, parts: pairwise(written.parts, checked.parts) };
    case 'form':
      if (checked.kind !== 'form' || checked.head !== written.head) return undefined;
      return checked.args.length === written.args.length
        ? { ...written, args: pairwise(written.args, checked.args) }
        : undefined;
    case 'declared':
    case 'alias':
      if (checked.kind !== written.kind || checked.name !== written.name) return undefined;
      return {
        ...checked,
        given: written.given,
        writtenAt: written.writtenAt,
        args: pairwise(written.args, checked.args),
      };
    default:
      return undefined;
  }
}

/**
 * Merges what syntax and the checker say about one type. Written names and markers stay, and the checker fills in what
 * is computed: in `Handler<UserId, E['payload']>`, syntax gives the first argument and the checker the second.
 */
export function reconcile(written: Model, checked: Model): Model {
  if (!isPending(written)) return written;
  const joined = reconcileParts(written, checked);
  if (joined) return { ...joined, declaration: written.declaration };
  if (isPending(checked) || hasMarker(written)) return written;
  if (written.kind !== 'alias' || isOpen(written)) return { ...checked, declaration: written.declaration };
  // A generic class that writes `Payload<T>` will have this name once `T` is filled in, so the name stays.
  const isShape = checked.kind === 'object' && isMapped(written);
  return isShape
    ? { ...written, pending: false, meaning: () => checked }
    : { ...written, pending: false, same: checked };
}
