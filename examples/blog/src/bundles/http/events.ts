import type { FastifyRequest } from 'fastify';

export class RequestStarted {
  constructor(readonly request: FastifyRequest) {}
}

export class RequestFinished {
  constructor(
    readonly request: FastifyRequest,
    readonly status: number,
  ) {}
}
