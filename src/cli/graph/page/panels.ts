import { placeOf, type Link, type Vertex } from './model.js';

/** Strings become text nodes, and are never parsed as HTML. */
function element(name: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

/** A row that selects a service when it is clicked. */
export function rowOf({ index, service }: Vertex, note = ''): HTMLElement {
  const kind = service.problems.length > 0 ? 'broken' : service.lifetime;
  const button = element('button', kind, element('span', '', service.name), element('small', '', note));
  button.dataset.index = String(index);
  button.title = `${service.name}\n${placeOf(service)}`;
  return element('li', '', button);
}

function linksOf(title: string, links: readonly Link[]): HTMLElement {
  const rows = links.map(({ other, edge }) => rowOf(other, edge.through));
  const list = rows.length > 0 ? element('ul', '', ...rows) : element('p', 'none', 'None');
  return element('section', title.toLowerCase(), element('h3', '', `${title} (${links.length})`), list);
}

export function detailsOf({ service, needs, users }: Vertex): HTMLElement[] {
  const facts = {
    Id: service.id,
    Class: service.class === service.name ? '' : service.class,
    Lifetime: service.lifetime,
    Access: service.public ? 'public' : 'private',
    Bundle: service.bundle,
    Tags: [...new Set(service.tags.map(({ name }) => name))].join(', '),
    Removed: service.removed,
  };
  const rows = Object.entries(facts).flatMap(([name, value]) =>
    value ? [element('dt', '', name), element('dd', '', value)] : [],
  );
  return [
    element('h2', '', service.name),
    element('code', '', placeOf(service)),
    element('dl', '', ...rows),
    ...service.problems.map((problem) =>
      element('p', 'problem', `${placeOf(problem)}  ${problem.code}\n${problem.message}`),
    ),
    linksOf('Dependencies', needs),
    linksOf('Dependants', users),
  ];
}
