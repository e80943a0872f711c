type Vector = Float64Array;

function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] ?? 0) * (b[at] ?? 0);
  return sum;
}

function subtract(from: Vector, times: number, vector: Vector): void {
  for (let at = 0; at < from.length; at++) from[at] = (from[at] ?? 0) - times * (vector[at] ?? 0);
}

interface Row {
  readonly vector: Vector;
  /** Its part that is orthogonal to the rows before it, and the square of that part's length. */
  readonly orthogonal: Vector;
  readonly square: number;
}

/** Babai's nearest plane: takes whole rows from `vector` until it is short. */
function shorten(vector: Vector, rows: readonly Row[]): void {
  for (const row of rows.toReversed()) {
    const times = Math.round(dot(vector, row.orthogonal) / row.square);
    if (times !== 0) subtract(vector, times, row.vector);
  }
}

/** A lattice with an LLL-reduced basis. Doubles hold its integers exactly, up to the 48 bits that are needed. */
export class Lattice {
  readonly #rows: Row[] = [];

  constructor(basis: readonly (readonly number[])[]) {
    const rows = this.#rows;
    const waiting: Vector[] = basis.map((vector) => Float64Array.from(vector)).reverse();
    for (let vector = waiting.pop(); vector; vector = waiting.pop()) {
      shorten(vector, rows);
      const orthogonal = vector.slice();
      for (const row of rows) subtract(orthogonal, dot(orthogonal, row.orthogonal) / row.square, row.orthogonal);
      const square = dot(orthogonal, orthogonal);
      const last = rows.at(-1);
      if (last && square + dot(vector, last.orthogonal) ** 2 / last.square < 0.99 * last.square) {
        rows.pop();
        waiting.push(last.vector, vector);
      } else rows.push({ vector, orthogonal, square });
    }
  }

  /** From a near point of the lattice to `target`. */
  offsetOf(target: readonly number[]): Vector {
    const offset = Float64Array.from(target);
    shorten(offset, this.#rows);
    return offset;
  }
}
