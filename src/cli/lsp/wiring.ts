// What hover and "go to implementation" say about a declaration.
import type { Location as EditorLocation } from 'vscode-languageserver';
import { append } from '../../base/plain-data.js';
import type { ServiceReport } from '../inspect/editor-report.js';
import type { Injection, ServiceLink } from '../inspect/results.js';
import type { Source } from './files.js';
import type { Declaration } from './outline.js';
import type { Places } from './places.js';

const MOST_LISTED = 15;

/** Names and ids are users' text, and must not become markup. */
const plain = (text: string): string => text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>&#|~!]/g, '\\$&');

function linkTo(places: Places, { name, location }: ServiceLink): string {
  if (!location) return plain(name);
  const uri = places.files.uriOf(places.fileOf(location)).replaceAll('(', '%28').replaceAll(')', '%29');
  return `[${plain(name)}](${uri}#L${location.line})`;
}

function listOf<Item>(items: readonly Item[], show: (item: Item) => string): string {
  const rest = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED).map(show), ...rest].map((line) => `- ${line}`).join('\n');
}

/** Several services may share a declaration: those that inherit it, and the instances of a generic class. */
function injectionsAt(places: Places, source: Source, declaration: Declaration): [ServiceReport, Injection][] {
  const { services = [] } = places.application.report;
  return services.flatMap((service) =>
    service.injections
      .filter(
        ({ name, location }) =>
          (name.split('.').at(-1) === declaration.name || !declaration.name) &&
          places.is(location, name, source, declaration),
      )
      .map((injection): [ServiceReport, Injection] => [service, injection]),
  );
}

function showInjection(places: Places, { gets, why, services, passedOver }: Injection): string {
  const link = (service: ServiceLink): string => linkTo(places, service);
  const isPlain = services.length === 1 && services[0]!.name === gets;
  const parts = [
    `gets ${isPlain ? link(services[0]!) : plain(gets)}`,
    isPlain ? '' : listOf(services, link),
    plain(why),
    passedOver.length > 0 ? `Passed over: ${passedOver.map(link).join(', ')}.` : '',
  ];
  return parts.filter(Boolean).join('\n\n');
}

function showService(places: Places, { name, traits, removed, usedBy }: ServiceReport): string {
  const users = listOf(usedBy, (user) => `${linkTo(places, user)}, as ${plain(user.through)}`);
  const use = removed
    ? `It is not in the container. ${plain(removed)}`
    : users
      ? `Used by\n\n${users}`
      : 'No other service uses it.';
  return `**${plain(name)}**: ${plain(traits.join(', '))}\n\n${use}`;
}

/** Each different text once. Where variables pick among them, it says when it holds. */
function byAlternative(places: Places, texts: readonly (readonly [ServiceReport, string])[]): string[] {
  const labels = new Map<string, string[]>();
  for (const [{ alternative = '' }, text] of texts) append(labels, text, alternative);
  const all = new Set(places.application.report.services?.map(({ alternative = '' }) => alternative));
  return [...labels].map(([text, list]) => {
    const own = [...new Set(list)];
    return own.length === all.size ? text : `${text}\n\nThis is where ${plain(own.join(', or '))}.`;
  });
}

/** Markdown, a section for each different answer. */
function hoverAt(places: Places, source: Source, declaration: Declaration): string[] {
  if (declaration.kind !== 'receiver') {
    const isHere = ({ declared, location, classLocation }: ServiceReport): boolean =>
      [location, classLocation].some((each) => places.is(each, declared, source, declaration));
    const services = (places.application.report.services ?? []).filter(isHere);
    return byAlternative(
      places,
      services.map((service) => [service, showService(places, service)]),
    );
  }
  const answers = injectionsAt(places, source, declaration).map(([service, injection]) => ({
    service,
    answer: showInjection(places, injection),
  }));
  const byAnswer = new Map<string, string[]>();
  for (const { service, answer } of answers) append(byAnswer, answer, service.name);
  const everyone = new Set(answers.map(({ service }) => service.name));
  const where = (answer: string): string => {
    const names = [...new Set(byAnswer.get(answer))];
    return names.length < everyone.size ? ` in ${plain(names.slice(0, MOST_LISTED).join(', '))}` : '';
  };
  const name = `**${plain(declaration.name || 'It')}**`;
  return byAlternative(
    places,
    answers.map(({ service, answer }) => [service, `${name}${where(answer)} ${answer}`]),
  );
}

/** The sections of all applications. Where those differ, each is named. */
export function hoverOfAll(all: readonly Places[], source: Source, declaration: Declaration): string[] {
  const answers = all
    .map((places) => ({ name: places.application.name, sections: hoverAt(places, source, declaration) }))
    .filter(({ sections }) => sections.length > 0);
  const differ = new Set(answers.map(({ sections }) => sections.join())).size > 1;
  return answers.flatMap(({ name, sections }) => sections.map((it) => (differ ? `In ${plain(name)}: ${it}` : it)));
}

/** The classes and factories whose instances a parameter or a property gets. */
export function providersAt(places: Places, source: Source, declaration: Declaration): EditorLocation[] {
  const { services = [] } = places.application.report;
  const links = injectionsAt(places, source, declaration).flatMap(([, injection]) => injection.services);
  return links.flatMap(({ id, name, location }) => {
    const { classLocation = location, declared = name } = services.find((service) => service.id === id) ?? {};
    return classLocation ? places.link(classLocation, declared) : [];
  });
}
