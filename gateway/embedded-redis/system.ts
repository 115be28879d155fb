import { existsSync, readFileSync } from 'node:fs';

export interface System {
  /** The system's name and version, such as `debian-12`. */
  release: string;
  /** The system and those it derives from, such as `ubuntu`, `debian`. */
  family: string[];
}

const INSTALL_COMMANDS: Record<string, string> = {
  darwin: 'brew install redis',
  win32: 'docker run -d -p 127.0.0.1:6379:6379 redis:7 --appendonly yes',
  freebsd: 'pkg install redis',
  debian: 'sudo apt-get install redis-server',
  rhel: 'sudo dnf install redis',
  fedora: 'sudo dnf install valkey',
  alpine: 'apk add redis',
  arch: 'sudo pacman -S valkey',
  suse: 'sudo zypper install redis',
};

export function describeSystem(): System {
  const text = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  const field = (name: string) => text.match(new RegExp(`^${name}=["']?([\\w. -]+)`, 'm'))?.[1];
  const id = field('ID') ?? process.platform;
  return {
    release: `${id}-${field('VERSION_ID') ?? 'rolling'}`,
    family: [id, ...(field('ID_LIKE')?.split(' ') ?? [])],
  };
}

/** Returns the command that installs Redis on this system. */
export function installCommand({ family }: System): string {
  return family.map((id) => INSTALL_COMMANDS[id]).find(Boolean) ?? INSTALL_COMMANDS.win32;
}
