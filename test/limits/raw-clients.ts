/** Clients that can send what the usual libraries would not. */

/** Encodes a client's WebSocket frame, with a mask of zeros. `first` holds the final bit and the opcode. */
export function clientFrame(first: number, text: string): Buffer {
  const payload = Buffer.from(text);
  const { length } = payload;
  const header = Buffer.alloc(length < 126 ? 6 : length < 65_536 ? 8 : 14);
  header[0] = first;
  header[1] = 0x80 | (length < 126 ? length : length < 65_536 ? 126 : 127);
  if (header.length === 8) header.writeUInt16BE(length, 2);
  if (header.length === 14) header.writeUInt32BE(length, 6);
  return Buffer.concat([header, payload]);
}

/** Opens a long-polling session. With a token it also joins the namespace. A dropped request gives status 0. */
export async function openPolling(gateway: { url: string }, token?: string) {
  let url = `${gateway.url}/socket.io/?EIO=4&transport=polling`;
  const send = (options = {}) =>
    fetch(url, options).then(
      async (response) => ({ status: response.status, text: await response.text() }),
      () => ({ status: 0, text: '' }),
    );
  const { sid } = JSON.parse((await send()).text.slice(1));
  url += `&sid=${sid}`;
  const session = { sid, poll: () => send(), post: (body: string) => send({ method: 'POST', body }) };
  if (token) {
    await session.post(`40${JSON.stringify({ token })}`);
    while (!/"ready"|^$/.test((await session.poll()).text));
  }
  return session;
}
