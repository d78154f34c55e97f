import type { Explanation, Injection, ServiceLink, TagUse } from '../inspect/results.js';
import { showProblems } from './problems.js';
import { indented, oneLine, placeText, table, type Style } from './text.js';

function showTag({ name, method, attributes }: TagUse): string {
  const pairs = Object.entries(attributes).map(([key, value]) => `${key}: ${value}`);
  return `${name}${pairs.length > 0 ? ` { ${pairs.join(', ')} }` : ''}${method === undefined ? '' : ` on ${method}()`}`;
}

function showInjection({ name, type, gets, why, services, passedOver }: Injection, style: Style): string {
  const rowOf = (link: ServiceLink): string[] => [link.name, placeText(link.location)];
  const isPlain = services.length === 1 && services[0]!.location !== undefined;
  const others = passedOver.map((link) => `${link.name} (${placeText(link.location)})`).join(', ');
  return [
    style.strong(oneLine(name)) + (type === undefined ? '' : `: ${oneLine(type)}`),
    `  gets ${oneLine(gets)}${isPlain ? `  ${style.place(placeText(services[0]!.location))}` : ''}`,
    ...(services.length > 1 ? [indented(table(services.map(rowOf), [undefined, style.place]), 4)] : []),
    `  ${style.faint(oneLine(why + (others && ` Passed over: ${others}.`)))}`,
  ].join('\n');
}

export function showExplanation(service: Explanation, style: Style): string {
  const facts = [
    ['Id', service.id],
    [
      'Class',
      [service.class !== service.name || service.classLocation ? service.class : '', placeText(service.classLocation)]
        .join('  ')
        .trim(),
    ],
    ['Made by', service.madeBy],
    ['Settings', [service.lifetime, service.public ? 'public' : 'private', ...service.traits].join(', ')],
    ['Bundle', service.bundle],
    ['Provides', service.provides.join(', ')],
    ['Aliases', service.aliases.join(', ')],
    ...service.tags.map((tag) => ['Tag', showTag(tag)]),
    ['Wraps', service.decorates],
    ['Wrapped by', service.decoratedBy.join(', ')],
    ['Changed by', service.changedBy.map((pass) => `the pass "${pass}"`).join(', ')],
  ];
  const users = service.usedBy.map(({ name, through, location }) => [name, through, placeText(location)]);
  const section = (title: string, body: string): string => body && `${style.strong(title)}\n${indented(body)}`;
  return [
    `${style.strong(oneLine(service.name))}  ${style.place(placeText(service.location))}`.trimEnd() +
      `\n${indented(
        table(
          facts.filter(([, value]) => value),
          [style.faint],
        ),
      )}`,
    section('Removed', style.warning(oneLine(service.removed ?? ''))),
    section('Parameters', service.parameters.map((parameter) => showInjection(parameter, style)).join('\n')),
    section('Properties', service.properties.map((property) => showInjection(property, style)).join('\n')),
    section('Calls', service.calls.map(oneLine).join('\n')),
    section(
      'Used by',
      table(users, [undefined, undefined, style.place]) || (service.removed ? '' : 'No other service.'),
    ),
    section('Problems', showProblems(service.problems, style)),
  ]
    .filter(Boolean)
    .join('\n\n');
}
