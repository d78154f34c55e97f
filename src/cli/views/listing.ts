import type { Listing, Service } from '../inspect/results.js';
import { placeText, table, type Style } from './text.js';

const MOST_NAMES = 5;

const firstNames = (names: readonly string[]): string =>
  [...names.slice(0, MOST_NAMES), ...(names.length > MOST_NAMES ? [`${names.length - MOST_NAMES} more`] : [])].join(
    ', ',
  );

const serviceRow = (service: Service): (string | undefined)[] => [
  service.name,
  service.name.replace(/<.*/s, '') === service.class ? '' : service.class,
  service.lifetime,
  service.public ? 'public' : 'private',
  service.bundle,
  [...new Set(service.tags.map(({ name }) => name))].join(', '),
  placeText(service.location),
  service.removed,
];

function columnsOf({
  services,
  tags,
  parameters,
  variables,
  bundles,
  passes = [],
}: Listing): [string[], (string | undefined)[][]] {
  if (services)
    return [
      ['Service', 'Class', 'Lifetime', 'Access', 'Bundle', 'Tags', 'Declared', 'Removed'],
      services.map(serviceRow),
    ];
  if (tags) {
    return [
      ['Tag', 'Count', 'Services'],
      tags.map((tag) => [tag.name, String(tag.services.length), firstNames(tag.services.map(({ name }) => name))]),
    ];
  }
  if (parameters) {
    return [
      ['Parameter', 'Value', 'Bundle', 'Declared'],
      parameters.map(({ name, value = '<hidden>', bundle, location }) => [name, value, bundle, placeText(location)]),
    ];
  }
  if (variables) {
    return [
      ['Variable', 'Read at', 'Need', 'Parsed by', 'Used by', 'Declared'],
      variables.map(({ name, readAt, required, processors, usedBy, location }) => [
        name,
        readAt,
        required === undefined ? '' : required ? 'required' : 'optional',
        processors?.join(', '),
        firstNames(usedBy),
        placeText(location),
      ]),
    ];
  }
  if (bundles) {
    return [
      ['Bundle', 'Services', 'Requires', 'Hooks', 'Root'],
      bundles.map((it) => [it.name, String(it.services), it.requires.join(', '), it.hooks.join(', '), it.root]),
    ];
  }
  return [
    ['Pass', 'Phase', 'Priority', 'From'],
    passes.map((it) => [
      it.name,
      it.phase,
      String(it.priority),
      it.builtIn ? 'built in' : (it.bundle ?? 'application'),
    ]),
  ];
}

export function showListing(listing: Listing, style: Style): string {
  const [names, rows] = columnsOf(listing);
  const paints = names.map((name) => (name === 'Declared' ? style.place : undefined));
  return table(rows, paints, { names, paint: style.strong });
}
