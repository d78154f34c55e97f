import { PrismaPg } from '@prisma/adapter-pg';
import { Factory, Service } from 'tenon-di';
import { PrismaClient, type Post, type User } from './generated/client.js';
import { named } from './named.js';

export interface Finder<T> {
  first(): PromiseLike<T | null>;
}
const finderOf = <T>(first: () => PromiseLike<T | null>): Finder<T> => ({ first });

@Service()
export class Prismas {
  @Factory() client() /*: PrismaClient */ {
    return named('client', new PrismaClient({ adapter: new PrismaPg({ host: '127.0.0.1' }) }));
  }
  @Factory() delegate(client: PrismaClient) /*: PrismaClient['user'] */ {
    return named('delegate', client.user);
  }
  @Factory() users(client: PrismaClient) /*: Finder<User> */ {
    return named(
      'users',
      finderOf(() => client.user.findFirst()),
    );
  }
  @Factory() posts(client: PrismaClient) /*: Finder<Post> */ {
    return named(
      'posts',
      finderOf(() => client.post.findFirst()),
    );
  }
}

@Service()
export class UsesPrisma {
  constructor(
    readonly client: PrismaClient,
    readonly delegate: PrismaClient['user'],
    readonly models: Pick<PrismaClient, 'user'>,
    readonly posts: Finder<Post>,
    readonly users: Finder<User>,
  ) {}
}
