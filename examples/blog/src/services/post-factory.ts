import { randomBytes } from 'node:crypto';
import { Service } from 'tenon-di';
import type { Post } from '../domain/models.js';
import type { ModelFactory } from '../domain/ports.js';

/** Gives a post an id that reads well in a URL. The storage config puts it in place of the bundle's factory. */
@Service({ id: 'post_factory' })
export class PostFactory implements ModelFactory<Post> {
  create(fields: Omit<Post, 'id'>): Post {
    const words =
      fields.title
        .toLowerCase()
        .slice(0, 60)
        .match(/[a-z0-9]+/g) ?? [];
    return { id: [...words, randomBytes(6).toString('hex')].join('-'), ...fields };
  }
}
