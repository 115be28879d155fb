// Installs, builds, and then becomes `hushgate serve`, so that signals reach the gateway with nothing in between.
import './build.js';

process.argv.splice(2, 0, 'serve', '--welcome');
await import('../dist/gateway/cli/main.js');
