/** Tells whether a whole name matches a glob. A `*` matches any run of characters, and nothing else is special. */
export function fitsGlob(glob: string, name: string): boolean {
  if (!glob.includes('*')) return glob === name;
  const [first, ...rest] = glob.split('*');
  const last = rest.pop() ?? '';
  if (!name.startsWith(first)) return false;
  // Each middle part is matched at its first occurrence. That leaves the most room for the rest, so no backtracking is
  // needed.
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.length - last.length >= position && name.endsWith(last);
}
