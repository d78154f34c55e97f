import fc from 'fast-check';
import { EventDispatcher, eventsBundle, Listener } from 'tenon-di/events';
import { Kernel, lazy, ref } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { pause, settings } from './settings.js';

const delay = fc.nat(40);
const target = fc.option(fc.nat(), { freq: 2 });
const service = fc.record({
  lifetime: fc.constantFrom('singleton', 'singleton', 'singleton', 'scoped', 'transient'),
  needs: fc.array(fc.nat(), { maxLength: 2 }),
  /** A Lazy may point anywhere, and so close a cycle. */
  lazy: target,
  callsLazy: fc.constantFrom('never', 'start', 'stop'),
  tellsOnStart: target,
  tellsOnStop: target,
  async: fc.boolean(),
  startDelay: delay,
  stopDelay: delay,
});
const scenario = fc.record({
  services: fc.array(service, { minLength: 2, maxLength: 8, size: 'max' }),
  picks: fc.array(fc.nat(), { maxLength: 6 }),
});

const closure = (start, next) => {
  const seen = new Set([start]);
  for (const item of seen) for (const other of next(item)) if (other) seen.add(other);
  return seen;
};

/** Drops what the checks would refuse. A transient dispatches nothing, or it could make itself without end. */
function validGraph(services) {
  const graph = [];
  for (const [index, it] of services.entries()) {
    const needs = (index === 0 ? [] : it.needs.map((pick) => graph[pick % index])).filter(
      (on) => it.lifetime === 'scoped' || on.lifetime !== 'scoped',
    );
    graph.push({ ...it, id: `s${index}`, needs, Event: class {} });
  }
  const at = (pick) => (pick === null ? undefined : graph[pick % graph.length]);
  for (const plan of graph) {
    const told = (other) =>
      plan.lifetime === 'scoped' || (plan.lifetime === 'singleton' && other?.lifetime !== 'scoped') ? other : undefined;
    plan.tellsOnStart = plan.async ? told(at(plan.tellsOnStart)) : undefined;
    plan.tellsOnStop = told(at(plan.tellsOnStop));
    plan.lazy = at(plan.lazy)?.lifetime === 'singleton' ? at(plan.lazy) : undefined;
  }
  const listeners = graph.flatMap((plan) => [plan.tellsOnStart, plan.tellsOnStop]).filter(Boolean);
  for (const plan of graph) {
    plan.listens = listeners.includes(plan);
    plan.tells = Boolean(plan.tellsOnStart ?? plan.tellsOnStop);
    // As the container sees it: whoever has the dispatcher may reach any listener.
    plan.reaches = closure(plan, (it) => [
      ...it.needs,
      it.lazy,
      ...(it.tellsOnStart || it.tellsOnStop ? listeners : []),
    ]);
    plan.waitsFor = closure(plan, (it) => [...it.needs, it.tellsOnStart, it.lazy]);
  }
  return graph;
}

function partClass({ started, violations, counts }) {
  const isInCycle = (a, b) => a.reaches.has(b) && b.reaches.has(a);

  /** What `user` has reached must have started, and be open unless it is in a cycle with the user. */
  function judge(user, reached) {
    for (const part of closure(reached, (it) => it.needs)) {
      if (!started.includes(part)) violations.push(`${user.plan.id} got ${part.plan.id} before its start`);
      if (part.disposals > 0 && !isInCycle(user.plan, part.plan))
        violations.push(`${user.plan.id} got ${part.plan.id} closed`);
    }
  }

  return class Part {
    disposals = 0;

    constructor(plan, later, events, ...needs) {
      Object.assign(this, { plan: plan(), later, events, needs });
      if (!this.plan.async) started.push(this);
    }

    async open() {
      await pause(this.plan.startDelay);
      await this.act('start', this.plan.tellsOnStart);
      started.push(this);
    }

    async act(when, listener) {
      if (this.plan.lazy && this.plan.callsLazy === when) {
        try {
          judge(this, this.later());
          counts.lazy++;
        } catch (error) {
          if (error.code !== 'service-circular' || !isInCycle(this.plan, this.plan.lazy)) violations.push(error);
        }
      }
      if (!listener) return;
      const event = Object.assign(new listener.Event(), { from: this });
      await this.events.dispatch(event).then(
        () => {
          counts[when]++;
          if (event.heardBy?.plan !== listener) violations.push(`${listener.id} did not hear`);
          if (listener.lifetime === 'transient' && !event.heardBy.closed) violations.push(`${listener.id} stayed open`);
        },
        (error) => {
          counts.circular++;
          const mustWait = when === 'start' && listener.waitsFor.has(this.plan);
          if (error.code !== 'service-circular' || !mustWait) violations.push(error);
        },
      );
    }

    hear(event) {
      event.heardBy = this;
      judge(event.from, this);
    }

    async [Symbol.asyncDispose]() {
      for (const user of started) {
        if (!user.closed && user.needs.includes(this) && !isInCycle(user.plan, this.plan))
          violations.push(`${this.plan.id} closed before ${user.plan.id}`);
      }
      await pause(this.plan.stopDelay);
      await this.act('stop', this.plan.tellsOnStop);
      this.disposals++;
      this.closed = true;
    }
  };
}

test(
  'an event or a Lazy from an @Init or a disposer reaches what has started and is open',
  { timeout: 0 },
  async () => {
    const counts = { start: 0, stop: 0, lazy: 0, circular: 0 };
    const holds = async ({ services, picks }) => {
      const [started, violations, graph] = [[], [], validGraph(services)];
      const Part = partClass({ started, violations, counts });
      const configure = (builder) => {
        for (const plan of graph) {
          const args = [
            plan.lazy && lazy(plan.lazy.id),
            plan.tells && ref(EventDispatcher),
            ...plan.needs.map(({ id }) => ref(id)),
          ];
          const definition = builder.register(plan.id, Part).lifetime(plan.lifetime);
          definition.args(() => plan, ...args);
          if (plan.async) definition.init('open');
          if (plan.listens) definition.tag(Listener.tag, { event: plan.Event }, 'hear');
        }
      };
      const deadlines = { startTimeout: 5000, stopTimeout: 5000 };
      const container = await new Kernel({
        root: import.meta.url,
        bundles: [eventsBundle],
        configure,
        ...deadlines,
      }).boot();
      const scope = container.createScope();
      await scope.run(() => Promise.all(picks.map((pick) => scope.getAsync(graph[pick % graph.length].id))));
      await container.dispose();
      expect(violations).toEqual([]);
      expect(started.map(({ disposals }) => disposals)).toEqual(started.map(() => 1));
    };
    await fc.assert(fc.asyncProperty(scenario, holds), settings(500));
    for (const count of Object.values(counts)) expect(count).toBeGreaterThan(settings(500).numRuns / 10);
  },
);
