import { defineTag } from 'tenon-di';

export interface RouteAttributes {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  url: string;
  /** Default: 200. */
  status?: number;
}

/** On a service's method, which gets the request and returns the response's body. */
export const Route = defineTag<RouteAttributes>('http.route');
