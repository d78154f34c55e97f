import { runtime } from 'tenon-di/config';
import { defineBundle } from 'tenon-di/kernel';
import { z } from 'zod';
import { MemoryConnection, MemoryRepository } from './memory.js';
import { UuidFactory } from './model.js';
import { SqlConnection, SqlRepository } from './sql.js';
import { Transaction } from './transaction.js';

const model = z.object({
  repository: z.string().optional().describe("The id of a service to use in place of the driver's."),
  factory: z.string().optional().describe('The id of a service to use in place of the one that makes UUIDs.'),
});
// A model's name is also its table's.
const models = z.record(z.string().regex(/^[a-z_]+$/), model).default({});

/** Defines `Transaction`, and for each model `storage.NAME.repository` and `storage.NAME.factory`. */
export const storageBundle = defineBundle({
  name: 'storage',
  root: import.meta.url,
  schema: z.discriminatedUnion('driver', [
    z.object({ driver: z.literal('memory'), models }),
    z.object({ driver: z.literal('sql'), directory: runtime(z.string()), models }),
  ]),
  load(builder, config) {
    builder.register(Transaction).lifetime('scoped');
    if (config.driver === 'sql') builder.register(SqlConnection).args(config.directory, Object.keys(config.models));
    else builder.register(MemoryConnection);

    for (const [name, { repository, factory }] of Object.entries(config.models)) {
      const [repositoryId, factoryId] = [`storage.${name}.repository`, `storage.${name}.factory`];
      if (repository) builder.alias(repositoryId, repository);
      else if (config.driver === 'sql') builder.register(repositoryId, SqlRepository).args(name);
      else builder.register(repositoryId, MemoryRepository);

      if (factory) builder.alias(factoryId, factory);
      else builder.register(factoryId, UuidFactory);
    }
  },
});
