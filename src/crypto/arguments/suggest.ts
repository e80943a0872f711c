function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + Number(a[i] !== b[j])));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** ` Did you mean "…"?`, or nothing if no name is close. A path may have been typed without its first folders. */
export function suggestion(typed: string, names: Iterable<string>): string {
  const word = typed.trim().toLowerCase().slice(0, 200);
  const depth = word.split("/").length;
  let best = { name: "", distance: Math.min(4, 1 + word.length / 4) };
  for (const name of names) {
    const tail = name.split("/").slice(-depth).join("/");
    const distance = editDistance(word, tail.toLowerCase()) + (tail === name ? 0 : 0.5);
    if (distance <= best.distance && (distance < best.distance || !best.name)) best = { name, distance };
  }
  return best.name && ` Did you mean "${best.name}"?`;
}
