import { once } from 'node:events';
import { connect } from 'node:net';
import { range } from '../support/graph.js';
import { exchangeOf } from './application.js';

const CONNECTIONS = 32;
const MOST_REQUESTS = 200_000;
const PATIENCE = 10_000;

/** Sends one request after another while `goOn` says so. It works on raw text, to take less time than the server. */
function converse(socket, { request, body }, goOn) {
  return new Promise((resolve, reject) => {
    let text = '';
    socket.setEncoding('latin1').setTimeout(PATIENCE, () => reject(new Error(`No right answer in time: ${text}`)));
    socket.on('error', reject).on('close', () => reject(new Error('The server closed the connection.')));
    socket.on('data', (data) => {
      text += data;
      if (!text.endsWith(body)) return;
      if (!text.startsWith('HTTP/1.1 200')) return reject(new Error(`A wrong answer: ${text}`));
      text = '';
      if (goOn()) socket.write(request);
      else resolve();
    });
    socket.write(request);
  });
}

/** Requests per second of the server on that loopback port, over keep-alive connections. Every body is checked. */
export async function requestsPerSecond(port, milliseconds) {
  const sockets = range(CONNECTIONS, () => connect({ host: '127.0.0.1', port, noDelay: true }));
  try {
    await Promise.all(sockets.map((socket) => once(socket, 'connect')));
    const start = performance.now();
    let answered = 0;
    const goOn = () => ++answered < MOST_REQUESTS && performance.now() - start < milliseconds;
    await Promise.all(sockets.map((socket, index) => converse(socket, exchangeOf(index), goOn)));
    return answered / ((performance.now() - start) / 1000);
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}
