import { Command } from 'commander';
import { loadConfig } from '../../shared/settings/config.ts';
import { withSettings } from './options.ts';

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('run a gateway')
    .option('--welcome', 'print the addresses and a sign-in link even when the output is not a terminal');
  return withSettings(command).action(async (options) => {
    const config = loadConfig(options);
    const [{ createLog }, { startGateway }, { welcome }, { collectDefaultMetrics }] = await Promise.all([
      import('../../shared/log.ts'),
      import('../server.ts'),
      import('./welcome.ts'),
      import('prom-client'),
    ]);
    const log = await createLog(config.logLevel);
    const gateway = await startGateway(config, log);
    // These describe the whole process and cannot be stopped, so a gateway in another program's process has none.
    collectDefaultMetrics({ register: gateway.metrics });

    // A second signal is ignored, because a terminal and a parent process may each send one for the same Ctrl-C.
    let stopping = false;
    const stop = async (signal: string) => {
      if (stopping) return;
      stopping = true;
      log.info({ signal }, 'Stopping');
      const deadlineMs = (config.drainDelay ?? 0) + config.shutdownTimeout;
      setTimeout(() => {
        log.error({ deadlineMs }, 'The stop took too long; what is in the journal is shipped at the next start');
        process.exit(1);
      }, deadlineMs);
      await gateway.stop();
      log.info('Stopped');
      process.exit(0);
    };
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);

    log.info({ url: gateway.url, redis: gateway.redis, threads: config.threads, gatewayId: gateway.id }, 'Listening');
    // The welcome text holds tokens, so it is not printed when the output may be a log, unless it was asked for.
    if (options.welcome || process.stdout.isTTY) console.log(await welcome(gateway));
  });
}
