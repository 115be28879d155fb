/** Whether a whole name fits a glob, in which `*` stands for any run of characters. Nothing else is special. */
export function fitsGlob(glob: string, name: string): boolean {
  if (!glob.includes('*')) return glob === name;
  const [first, ...rest] = glob.split('*');
  const last = rest.pop() ?? '';
  if (!name.startsWith(first)) return false;
  // Taking each middle part as early as it occurs leaves the most room for the next, so nothing is tried twice.
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.length - last.length >= position && name.endsWith(last);
}
