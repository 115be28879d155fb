import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A server on a free loopback port, which says where it is as hushgate's log does. */
export function announcedServer(): Server {
  const server = createServer().listen({ host: '127.0.0.1', port: 0, backlog: 4096 }, () => {
    console.log(
      JSON.stringify({ msg: 'Listening', url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }),
    );
  });
  return server;
}
