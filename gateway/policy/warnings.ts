import { checksInUse, type Policy, resolvePolicy } from '../../shared/conduct/policy.ts';

/** Points out the parts of a valid policy that are unlikely to do what its writer meant. */
export function warningsAbout(policy: Policy): string[] {
  const warnings: string[] = [];
  if (checksInUse(policy).length === 0 && !resolvePolicy(policy).strikes)
    warnings.push('this policy switches no check on; add "extends": "community", or name a check');
  for (const [index, { match, ...changes }] of (policy.rooms ?? []).entries()) {
    if (Object.keys(changes).length === 0)
      warnings.push(`rooms[${index}] changes nothing for ${JSON.stringify(match)}`);
  }
  return warnings;
}
