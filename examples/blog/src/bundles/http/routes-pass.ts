import { lazy, type CompilerPass } from 'tenon-di/kernel';
import { Route } from './route.js';
import { HttpServer } from './server.js';

export const routesPass: CompilerPass = {
  name: 'http-routes',
  process(builder) {
    for (const { id, attributes, method } of builder.tagged(Route)) {
      if (method === undefined) throw new Error(`${id} has @Route on its class. Put it on a method.`);
      builder.definition(HttpServer).call('addRoute', attributes, lazy(id), method);
    }
  },
};
