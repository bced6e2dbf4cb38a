/**
 * For each row a column of its own, so that the sum of the weights is greatest, by the Hungarian method.
 * The weights are finite, and there are at least as many columns as rows.
 */
export function bestAssignment(weights: readonly (readonly number[])[]): number[] {
  const columns = weights[0]?.length ?? 0;
  const rowPrices = new Array<number>(weights.length).fill(0);
  // The extra column holds the row that is being placed.
  const columnPrices = new Array<number>(columns + 1).fill(0);
  const holders = new Array<number>(columns + 1).fill(-1);
  weights.forEach((_, placed) => {
    const slack = new Array<number>(columns).fill(Infinity);
    const previous = new Array<number>(columns).fill(columns);
    const visited = new Set<number>();
    let column = columns;
    for (holders[column] = placed; holders[column] >= 0; ) {
      visited.add(column);
      const row = holders[column];
      let next = -1;
      for (let j = 0; j < columns; j++) {
        if (visited.has(j)) continue;
        const cost = -weights[row][j] - rowPrices[row] - columnPrices[j];
        if (cost < slack[j]) [slack[j], previous[j]] = [cost, column];
        if (next < 0 || slack[j] < slack[next]) next = j;
      }
      const step = slack[next];
      for (const j of visited) {
        rowPrices[holders[j]] += step;
        columnPrices[j] -= step;
      }
      for (let j = 0; j < columns; j++) slack[j] -= step;
      column = next;
    }
    for (; column !== columns; column = previous[column]) holders[column] = holders[previous[column]];
  });
  return weights.map((_, row) => holders.indexOf(row));
}
