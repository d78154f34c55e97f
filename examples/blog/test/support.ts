import type { Post } from '../src/domain/models.js';

export const TOKEN = 'a-token-for-tests';

/** The blog's API, over real HTTP. */
export function client(origin: string) {
  async function send<Body>(path: string, body?: object, token = TOKEN) {
    const headers = { 'content-type': 'application/json', authorization: `Bearer ${token}` };
    const response = await fetch(origin + path, body && { method: 'POST', headers, body: JSON.stringify(body) });
    return { status: response.status, body: (await response.json()) as Body };
  }
  return {
    send,
    publish: async (title: string) => (await send<Post>('/posts', { title, body: 'Some text.' })).body,
    like: (id: string, reader: string) => send<Post>(`/posts/${id}/likes`, { reader }),
    read: async (id: string) => (await send<Post>(`/posts/${id}`)).body,
    list: async () => (await send<Post[]>('/posts')).body,
  };
}
