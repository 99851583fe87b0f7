/** The quotes that a calibration left out. Reasons that differ only in their figures are one, in the words of the first. */
export function groupByReason(dropped: readonly { readonly pointer: string; readonly reason: string }[]) {
  const groups = new Map<string, { reason: string; pointers: string[] }>();
  for (const { pointer, reason } of dropped) {
    const key = reason.replace(/-?\d[\d.e-]*/g, '');
    const group = groups.get(key) ?? { reason, pointers: [] };
    group.pointers.push(pointer);
    groups.set(key, group);
  }
  return [...groups.values()];
}
