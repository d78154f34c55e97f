import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { Service, type Param } from 'tenon-di';
import { z } from 'zod';
import { Route } from '../bundles/http/route.js';
import type { Blog } from '../domain/blog.js';
import type { Post } from '../domain/models.js';
import { Refusal } from '../domain/refusal.js';

// Postgres cannot store a null character.
const text = z
  .string()
  .trim()
  .regex(/^[^\0]+$/);
const ByPost = z.object({ id: text });
const Draft = z.object({ title: text.max(200), body: text });
const Liking = z.object({ reader: text.max(100) });

const digest = (value: string): Buffer => createHash('sha256').update(value).digest();

@Service()
export class PostsController {
  constructor(
    private readonly blog: Blog,
    private readonly authorToken: Param<'author_token'>,
  ) {}

  @Route({ method: 'GET', url: '/posts' })
  list(): Promise<Post[]> {
    return this.blog.list();
  }

  @Route({ method: 'GET', url: '/posts/:id' })
  read(request: FastifyRequest): Promise<Post> {
    return this.blog.read(ByPost.parse(request.params).id);
  }

  @Route({ method: 'POST', url: '/posts', status: 201 })
  publish({ headers, body }: FastifyRequest): Promise<Post> {
    if (!timingSafeEqual(digest(headers.authorization ?? ''), digest(`Bearer ${this.authorToken}`))) {
      throw new Refusal('not-an-author', "Publishing needs the author's token.");
    }
    const draft = Draft.parse(body);
    return this.blog.publish(draft.title, draft.body);
  }

  @Route({ method: 'POST', url: '/posts/:id/likes', status: 201 })
  like(request: FastifyRequest): Promise<Post> {
    return this.blog.like(ByPost.parse(request.params).id, Liking.parse(request.body).reader);
  }
}
