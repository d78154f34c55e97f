import type { Graph } from '../../inspect/results.js';
import { Drawing } from './drawing.js';
import { layersOf } from './layout.js';
import { neighboursOf, reach, verticesOf, type Service, type Vertex } from './model.js';
import { detailsOf, rowOf } from './panels.js';

/** In a larger graph the labels are too small to read, so a click shows the service's neighbours alone. */
const READABLE = 40;
const TYPING_PAUSE = 150;

const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

const graph = JSON.parse(byId('graph').textContent) as Graph;
const vertices = verticesOf(graph);
const byName = vertices.toSorted((a, b) => a.service.name.localeCompare(b.service.name, 'en', { numeric: true }));
const search = byId<HTMLInputElement>('search');
const extent = byId<HTMLSelectElement>('reach');
const drawing = new Drawing(byId('canvas'), select);

let matches = byName;
let selected = vertices.find(({ service }) => service.id === graph.focus);
/** The list that the canvas shows, if it shows a list and not one service's surroundings. */
let drawn: Vertex[] | undefined;

function addFilter(id: string, valuesOf: (service: Service) => string[]): (service: Service) => boolean {
  const values = [...new Set(graph.services.flatMap(valuesOf))].sort();
  const menu = byId<HTMLSelectElement>(id);
  menu.append(...['All', ...values].map((value) => new Option(value)));
  menu.addEventListener('change', filter);
  return (service) => menu.selectedIndex === 0 || valuesOf(service).includes(values[menu.selectedIndex - 1]!);
}

const filters = [
  addFilter('lifetime', ({ lifetime }) => [lifetime]),
  addFilter('bundle', ({ bundle }) => [bundle ?? '(application)']),
  addFilter('tag', ({ tags }) => tags.map(({ name }) => name)),
];

function draw(): void {
  const view = selected ? extent.value : 'all';
  const list = view !== 'all' ? undefined : !selected || matches.includes(selected) ? matches : byName;
  const wasHidden = byId('details').hidden;
  for (const id of ['details', 'reach', 'clear']) byId(id).hidden = !selected;
  byId('details').replaceChildren(...(selected ? detailsOf(selected) : []));
  for (const row of byId('results').querySelectorAll('button'))
    row.ariaCurrent = String(row.dataset.index === String(selected?.index));

  const isSame = list !== undefined && list === drawn;
  if (view === 'neighbours') {
    const others = neighboursOf(selected!).slice(1);
    const needs = new Set(selected!.needs.map(({ other }) => other));
    const sides = [others.filter((it) => !needs.has(it)), [selected!], others.filter((it) => needs.has(it))];
    const columns = sides.filter(({ length }) => length > 0);
    drawing.show(columns, selected);
  } else if (!isSame) drawing.show(layersOf(list ?? reach(selected!, view as 'needs' | 'users')));
  drawn = list;
  drawing.highlight(selected, view === 'all');
  // Someone who has zoomed into a large graph keeps their place.
  if (!isSame || (wasHidden !== !selected && list.length <= READABLE)) drawing.fit();
}

function select(index: number | undefined): void {
  selected = index === undefined ? undefined : vertices[index];
  draw();
}

function showMatches(): void {
  const words = search.value.toLowerCase().split(/\s+/);
  matches = byName.filter(({ service }) => {
    const text = [service.name, service.class, service.location?.file].join(' ').toLowerCase();
    return words.every((word) => text.includes(word)) && filters.every((passes) => passes(service));
  });
  byId('count').textContent = `${matches.length} of ${vertices.length} services`;
  byId('results').replaceChildren(...matches.map((vertex) => rowOf(vertex)));
}

function filter(): void {
  showMatches();
  select(undefined);
}

let typing: number | undefined;
search.addEventListener('input', () => {
  clearTimeout(typing);
  showMatches();
  typing = setTimeout(() => select(undefined), TYPING_PAUSE);
});

function choose(index: number | undefined): void {
  clearTimeout(typing);
  select(index);
}

search.addEventListener('keydown', ({ key }) => {
  const exact = matches.find(({ service }) => service.name.toLowerCase() === search.value.trim().toLowerCase());
  if (key === 'Enter') choose((exact ?? matches[0])?.index);
});
document.addEventListener('keydown', ({ key }) => key === 'Escape' && choose(undefined));
document.addEventListener('click', ({ target }) => {
  const row = (target as Element).closest<HTMLElement>('[data-index]');
  if (row) choose(Number(row.dataset.index));
});
extent.addEventListener('change', draw);
byId('fit').addEventListener('click', () => drawing.fit());
byId('clear').addEventListener('click', () => choose(undefined));

byId('environment').textContent = graph.environment;
extent.value = vertices.length > READABLE ? 'neighbours' : 'all';
showMatches();
draw();
