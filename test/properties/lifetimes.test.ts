import fc from 'fast-check';
import { Kernel, lazy, ref } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { pause, settings } from './settings.js';

const delay = fc.nat(40);
const rarely = fc.nat(9).map((n) => n === 9);
const service = fc.record({
  lifetime: fc.constantFrom('singleton', 'singleton', 'scoped', 'transient'),
  needs: fc.array(fc.record({ pick: fc.nat(), lazy: fc.boolean() }), { maxLength: 3 }),
  async: fc.boolean(),
  startDelay: delay,
  stopDelay: delay,
  failsToStart: rarely,
  failsToStop: rarely,
});
const request = fc.record({ picks: fc.array(fc.nat(), { maxLength: 4 }), closesAfter: fc.option(delay) });
const scenario = fc.record({
  services: fc.array(service, { minLength: 1, maxLength: 10, size: 'max' }),
  requests: fc.array(request, { maxLength: 3 }),
  closesAfter: fc.nat(150),
});

/** Drops the needs that the checks would refuse, and notes what follows from the rest. */
function validGraph(services) {
  const graph = [];
  for (const [index, it] of services.entries()) {
    const needs = (index === 0 ? [] : it.needs)
      .map((need) => ({ lazy: need.lazy, on: graph[need.pick % index] }))
      .filter(({ on, lazy }) => !(it.lifetime === 'singleton' && on.holdsScoped) && !(lazy && on.awaited));
    const holdsScoped = it.lifetime === 'scoped' || needs.some(({ on }) => on.holdsScoped);
    const awaited = it.lifetime !== 'singleton' && (it.async || needs.some(({ on }) => on.awaited));
    graph.push({ ...it, id: `s${index}`, needs, holdsScoped, awaited });
  }
  return graph;
}

function partClass(started, violations) {
  return class Part {
    disposals = 0;
    closed = false;
    used = [];

    constructor(...[plan, ...needs]) {
      Object.assign(this, { plan: plan(), needs });
      this.used = needs.filter((need) => typeof need !== 'function');
      if (!this.plan.async) this.finishStart();
    }

    async open() {
      await pause(this.plan.startDelay);
      this.finishStart();
    }

    finishStart() {
      if (this.plan.failsToStart) throw new Error('start');
      started.push(this);
    }

    use() {
      for (const need of this.needs) if (typeof need === 'function') this.used.push(need());
    }

    async [Symbol.asyncDispose]() {
      this.disposals++;
      for (const user of started) {
        if (!user.closed && user.used.includes(this)) violations.push(`${this.plan.id} closed before ${user.plan.id}`);
      }
      await pause(this.plan.stopDelay);
      this.closed = true;
      if (this.plan.failsToStop) throw new Error('stop');
    }
  };
}

const OURS = ['construction-failed', 'container-disposed', 'dispose-failed'];

test('every service that started is disposed exactly once, and never before a dependant', { timeout: 0 }, async () => {
  let total = 0;
  const holds = async ({ services, requests, closesAfter }) => {
    const [started, violations, graph] = [[], [], validGraph(services)];
    const Part = partClass(started, violations);
    const tolerate = (error) => void (OURS.includes(error.code) || violations.push(error));
    const configure = (builder) => {
      for (const plan of graph) {
        const needs = plan.needs.map((need) => (need.lazy ? lazy : ref)(need.on.id));
        const definition = builder
          .register(plan.id, Part)
          .args(() => plan, ...needs)
          .lifetime(plan.lifetime);
        if (plan.async) definition.init('open');
      }
    };
    const container = await new Kernel({ root: import.meta.url, configure }).boot().catch(tolerate);
    const serve = async ({ picks, closesAfter }) => {
      const scope = container.createScope();
      const fetch = async (pick) => (await scope.getAsync(graph[pick % graph.length].id)).use();
      const work = picks.map((pick) => fetch(pick).catch(tolerate));
      if (closesAfter !== null) await pause(closesAfter).then(() => scope.dispose().catch(tolerate));
      await Promise.all(work);
    };
    const serving = container ? requests.map(serve) : [];
    await pause(closesAfter);
    await container?.dispose().catch(tolerate);

    const closedInTime = started.filter(({ closed }) => closed).length;
    await Promise.all(serving);
    expect(violations).toEqual([]);
    expect(started.map(({ disposals }) => disposals)).toEqual(Array(closedInTime).fill(1));
    total += started.length;
  };
  await fc.assert(fc.asyncProperty(scenario, holds), settings(500));
  expect(total).toBeGreaterThan(settings(500).numRuns);
});
