import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { seededRandom } from '../workload.ts';
import { connect, openMany, orFail, sendInOneWrite } from './connect.ts';
import { type Server, tokenFor } from './servers.ts';

const USERS = 5000;
const ROOMS = 100;

/** Sends the messages round and round over plain `ws` connections, and checks every answer and every case. */
export class Load {
  readonly #server: Server;
  readonly #sockets: WebSocket[];
  /** For each message, its frame up to the id. */
  readonly #frames: string[];
  /** For each socket, the ids that it has sent and had no answer to, oldest first. */
  readonly #owed: number[][];
  /** If this is set, each message's sender is drawn at random from so many. Otherwise a message has a fixed sender. */
  readonly #senders: number | undefined;
  readonly #random = seededRandom(1);
  #sent = 0;
  #answered = 0;
  #casesOwed: number;
  #onAnswer: (socket: number, id: number) => void = () => {};

  static async open(server: Server, messages: string[], connections: number, senders?: number): Promise<Load> {
    const token = await tokenFor('server');
    const sockets = await openMany(connections, () => connect(server.url, token));
    return new Load(server, messages, sockets, (await server.redis?.cases()) ?? 0, senders);
  }

  private constructor(server: Server, messages: string[], sockets: WebSocket[], cases: number, senders?: number) {
    this.#senders = senders;
    this.#server = server;
    this.#sockets = sockets;
    this.#casesOwed = cases;
    this.#frames = messages.map((text, index) => {
      const user = senders ? undefined : `user-${index % USERS}`;
      const frame = { type: 'moderate', user, room: `room-${index % ROOMS}`, text };
      return `${JSON.stringify(frame).slice(0, -1)},"id":`;
    });
    this.#owed = sockets.map(() => []);
    for (const [index, socket] of sockets.entries())
      socket.on('message', (data) => this.#check(index, data.toString()));
  }

  /** Closed loop: each answer brings the next request. Gives the count, once all cases are in the queue too. */
  async saturate(inFlight: number, ms: number): Promise<number> {
    const [first, end] = [this.#sent, performance.now() + ms];
    await this.#finish((done) => {
      this.#onAnswer = (socket) => {
        if (performance.now() < end) this.#send(socket);
        else if (this.#answered === this.#sent) done();
      };
      for (let n = 0; n < inFlight * this.#sockets.length; n++) this.#send(n % this.#sockets.length);
    });
    return this.#sent - first;
  }

  /** Open loop, until `end` resolves. Each latency counts from when its request was due, however late it left. */
  async offer(perSecond: number, end: Promise<unknown>): Promise<number[]> {
    const [first, start] = [this.#sent, performance.now()];
    const dueAt = (id: number) => start + (1000 * (id - first)) / perSecond;
    const latencies: number[] = [];
    let offering = true;
    const ended = end.finally(() => {
      offering = false;
    });
    this.#onAnswer = (_socket, id) => latencies.push(performance.now() - dueAt(id));
    while (offering) {
      for (const now = performance.now(); dueAt(this.#sent) <= now; ) this.#send(this.#sent % this.#sockets.length);
      await sleep(1);
    }
    await ended;
    await this.#finish(async (done) => {
      while (this.#answered < this.#sent) await sleep(1);
      done();
    });
    return latencies;
  }

  /** One request at a time, with a pause in which the server goes idle. */
  async roundTrips(count: number): Promise<number[]> {
    const latencies: number[] = [];
    await this.#finish(async (done) => {
      while (latencies.length < count) {
        await sleep(1);
        const start = performance.now();
        await new Promise((resolve) => {
          this.#onAnswer = () => resolve(latencies.push(performance.now() - start));
          this.#send(0);
        });
      }
      done();
    });
    return latencies;
  }

  close(): void {
    for (const socket of this.#sockets) socket.terminate();
  }

  #send(socket: number): void {
    const id = this.#sent++;
    this.#owed[socket].push(id);
    const user = this.#senders ? `,"user":"user-${Math.floor(this.#random() * this.#senders)}"` : '';
    sendInOneWrite(this.#sockets[socket], `${this.#frames[id % this.#frames.length]}${id}${user}}`);
  }

  #check(socket: number, json: string): void {
    const { id, text, checks, code } = JSON.parse(json);
    const { answers, inOrder, hasPolicy } = this.#server;
    const isMuted = hasPolicy && code === 'muted';
    const place = this.#owed[socket].indexOf(id);
    const answer = answers[id % answers.length];
    if (place < 0 || (inOrder && place > 0)) throw new Error(`an answer came out of turn: ${json}`);
    if (text !== answer.text && !isMuted && !checks?.includes('split'))
      throw new Error(`a wrong answer: ${json} should have ${JSON.stringify(answer.text)}`);
    if (place === 0) this.#owed[socket].shift();
    else this.#owed[socket].splice(place, 1);
    if (answer.hit && !isMuted) this.#casesOwed++;
    this.#answered++;
    this.#onAnswer(socket, id);
  }

  async #finish(run: (done: () => void) => void): Promise<void> {
    await orFail(new Promise<void>(run), 'a request was never answered');
    await orFail(this.#shipped(), 'a case never reached the queue');
  }

  async #shipped(): Promise<void> {
    for (const { redis, hasPolicy } = this.#server; redis; await sleep(5)) {
      const cases = await redis.cases();
      if (cases < this.#casesOwed) continue;
      if (cases > this.#casesOwed && !hasPolicy) throw new Error(`${this.#casesOwed} hits made ${cases} cases`);
      this.#casesOwed = cases;
      return;
    }
  }
}
