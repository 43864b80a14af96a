// Places for the discs of a view that `plot.network` does not draw, from the links between them.

function byLinks(spots, links, room) {
  byStress(spots, distancesOf(spots, links));
  stretch(spots, room);
}

// Shortest paths, on which a link is the shorter the stronger it is for the weaker of its ends.
function distancesOf(spots, links) {
  const places = new Map(spots.map((spot, place) => [spot, place])), best = new Map();
  const distances = spots.map(() => new Float64Array(spots.length).fill(Infinity));
  const pulling = links.filter((link) => link.out + link.back > 0);
  for (const link of pulling) for (const end of [link.from, link.to]) best.set(end, best.get(end) ?? strength(link));
  for (const link of pulling) {
    const i = places.get(link.from), j = places.get(link.to);
    const share = strength(link) / Math.min(best.get(link.from), best.get(link.to));
    distances[i][j] = distances[j][i] = 1 / Math.sqrt(Math.max(share, 0.04));
  }
  distances.forEach((via, k) => {
    for (const row of distances) for (let j = 0; j < row.length; j++) row[j] = Math.min(row[j], row[k] + via[j]);
  });
  const farthest = (row, i) => Math.max(0, ...row.filter((distance, j) => j !== i && distance < Infinity));
  const longest = Math.max(1, ...distances.map(farthest));
  return distances.map((row) => row.map((distance) => Math.min(distance, Math.max(1.5, 0.75 * longest))));
}

// Pair after pair is moved towards its distance, by ever smaller steps, from a spiral with the largest at its centre.
function byStress(spots, distances) {
  const xs = Float64Array.from(spots, (_, rank) => 0.4 * Math.sqrt(rank) * Math.cos(2.4 * rank));
  const ys = Float64Array.from(spots, (_, rank) => 0.4 * Math.sqrt(rank) * Math.sin(2.4 * rank));
  for (let step = 4; step > 0.01; step *= 0.9) {
    for (let gap = 1; gap < spots.length; gap++) {
      for (let i = 0, j = gap; j < spots.length; i++, j++) {
        const wanted = distances[i][j], dx = xs[i] - xs[j], dy = ys[i] - ys[j];
        const apart = Math.sqrt(dx * dx + dy * dy) || 1e-9;
        const move = (Math.min(step / (wanted * wanted), 1) * (apart - wanted)) / apart / 2;
        xs[i] -= move * dx;
        ys[i] -= move * dy;
        xs[j] += move * dx;
        ys[j] += move * dy;
      }
    }
  }
  spots.forEach((spot, place) => Object.assign(spot, { x: xs[place], y: ys[place] }));
}

// To fill the room, or its middle if there are few. Places are blended with their ranks, which thins out crowds.
function stretch(spots, room) {
  const filled = Math.min(0.92, 0.25 + 0.19 * Math.sqrt(spots.length));
  for (const [axis, from, to] of [["x", room.left, room.right], ["y", room.top, room.bottom]]) {
    const sorted = [...spots].sort((one, other) => one[axis] - other[axis]);
    const low = sorted[0]?.[axis], span = sorted.at(-1)?.[axis] - low;
    sorted.forEach((spot, rank) => {
      const part = span > 0 ? ((spot[axis] - low) / span + rank / (spots.length - 1)) / 2 : 0.5;
      spot[axis] = from + (to - from) * (0.5 + filled * (part - 0.5));
    });
  }
}
