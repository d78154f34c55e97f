import { Factory, Service } from 'tenon-di';
import { z } from 'zod';
import { named } from './named.js';

const databaseSchema = z.object({ url: z.string() });
const cacheSchema = z.object({ url: z.string() });
export const searchSchema = z.object({ url: z.string() });
const loginSchema = z.object({ user: z.string(), remember: z.boolean().optional() });
const signupSchema = z.object({ email: z.email() });
export type DatabaseConfig = z.infer<typeof databaseSchema>;
export type CacheConfig = z.infer<typeof cacheSchema>;

@Service()
export class Zod {
  @Factory() database() /*: DatabaseConfig */ {
    return named('database', databaseSchema.parse({ url: 'postgres' }));
  }
  @Factory() cache() /*: z.infer<typeof cacheSchema> */ {
    return named('cache', cacheSchema.parse({ url: 'redis' }));
  }
  @Factory() login() /*: typeof loginSchema */ {
    return named('login', loginSchema);
  }
  @Factory() signup() /*: typeof signupSchema */ {
    return named('signup', signupSchema);
  }
}

@Service()
export class UsesZod {
  constructor(
    readonly cache: CacheConfig,
    readonly database: z.infer<typeof databaseSchema>,
    readonly signup: typeof signupSchema,
    readonly login: typeof loginSchema,
    readonly schemas: z.ZodType[],
    readonly search?: z.infer<typeof searchSchema>,
  ) {}
}
