import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findRedisServer } from '../../gateway/embedded-redis/find.ts';
import { spawnRedis } from '../../gateway/embedded-redis/process.ts';
import { describeSystem } from '../../gateway/embedded-redis/system.ts';
import { temporaryFolder } from '../harness/gateway.ts';

test.runIf(describeSystem().family.includes('debian'))(
  "with none on PATH, the system's Redis is unpacked once, says so, and runs",
  { timeout: 300_000 },
  async () => {
    const PATH = temporaryFolder();
    for (const name of readdirSync('/usr/bin')) {
      if (!/redis|valkey/.test(name)) symlinkSync(join('/usr/bin', name), join(PATH, name));
    }
    const cache = temporaryFolder();
    const said = [];
    const options = { env: { ...process.env, PATH, XDG_CACHE_HOME: cache }, log: { info: (line) => said.push(line) } };

    const program = await findRedisServer(options);
    expect(program.command).toContain(cache);
    expect(await findRedisServer(options)).toEqual(program);
    expect(said).toEqual([expect.stringContaining('Redis is not on PATH: unpacking')]);
    expect(readdirSync(join(cache, 'hushgate'))).toHaveLength(1);
    await (await spawnRedis(program, ['--port', '0', '--unixsocket', 'redis.sock'], temporaryFolder())).stop();
  },
);
