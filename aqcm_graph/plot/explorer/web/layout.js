// A place and a radius for each disc of a scene, in pixels. The same scene and size give the same picture.

const INK_SHARE = 0.11; // of the stage, for the discs
const LABEL_SHARE = 0.5; // of the stage, for discs with the room that is kept for their labels
const MOST_STRETCH = 1.4; // of one axis beside the other

function arrange(scene, width, height) {
  const { inside, outside } = scene;
  const isUpright = width < height && width < 600, rings = Math.min(outside.length, 1);
  const side = isUpright ? 0 : rings * Math.min(130, width / 6), band = isUpright ? rings * 56 : 0;
  const room = { left: side + 10, right: width - side - 10, top: band + 12, bottom: height - band - 8 };
  const across = Math.max(room.right - room.left, 1), down = Math.max(room.bottom - room.top, 1);
  const total = inside.reduce((sum, spot) => sum + spot.mass, 0), most = Math.max(1, ...inside.map((one) => one.mass));
  const largest = Math.min(scene.onlyNodes ? 17 : 90, Math.min(across, down) / 6);
  const unit = Math.min(Math.sqrt((INK_SHARE * across * down) / Math.PI / (total || 1)), largest / Math.sqrt(most));
  let free = LABEL_SHARE * across * down;
  for (const spot of scene.spots) {
    spot.r = spot.outside ? 11 : Math.max(4.5, unit * Math.sqrt(spot.mass));
    spot.label = measured(spot.name, spot.outside ? Math.max((side || width / 3) - 12, 50) : Math.min(WIDEST_LABEL, across / 3));
  }
  for (const spot of [...inside].sort((one, other) => other.r - one.r)) {
    const { r, label } = spot;
    const wide = Math.max(2 * r, label.width) + 8, tall = 2 * r + label.height + 10;
    const hasRoom = !fitsInside(label, r) && (free -= wide * tall) > 0;
    const bare = 1.2 * r + 6; // so that the links between large discs show
    spot.box = { side: Math.max(bare, (hasRoom * wide) / 2), up: bare, down: Math.max(bare, hasRoom * (tall - r - 4)) };
  }
  if (inside.some((spot) => spot.place)) asInPictures(inside, room);
  else byLinks(inside, scene.links, room);
  separate(inside, room);
  if (isUpright) atTheEdges(scene, ["y", 16, height - 44], ["x", width]);
  else atTheEdges(scene, ["x", side / 2, width - side / 2], ["y", height]);
}

// The places of `plot.network`. Discs whose members are scattered over that picture stand in a row below.
function asInPictures(spots, room) {
  const placed = spots.filter((spot) => spot.place), row = spots.filter((spot) => !spot.place);
  const tall = Math.max(0, ...row.map(({ box }) => box.up + box.down)), { left, right, top } = room;
  const bottom = room.bottom - tall;
  row.forEach((spot, rank) => Object.assign(spot, { x: left + ((right - left) * (rank + 0.5)) / row.length, y: bottom + tall / 2 }));
  const filled = Math.min(0.9, 0.25 + 0.18 * Math.sqrt(placed.length));
  const axes = [[left, right], [top, bottom]].map(([from, to], axis) => {
    const values = placed.map((spot) => spot.place[axis]), low = Math.min(...values), high = Math.max(...values);
    return { middle: (from + to) / 2, centre: (low + high) / 2, scale: (filled * (to - from)) / Math.max(high - low, 1) };
  });
  const most = MOST_STRETCH * Math.min(...axes.map(({ scale }) => scale));
  for (const spot of placed) {
    [spot.x, spot.y] = axes.map(({ middle, centre, scale }, axis) => middle + (spot.place[axis] - centre) * Math.min(scale, most));
  }
}

// Boxes that overlap are pushed apart the shorter way, and the smaller gives way.
function separate(spots, room) {
  for (let round = 0, moved = true; moved && round < 150; round++) {
    moved = false;
    for (let i = 0; i < spots.length; i++) {
      const one = spots[i];
      for (let j = i + 1; j < spots.length; j++) {
        const other = spots[j], dx = other.x - one.x, dy = other.y - one.y;
        const across = one.box.side + other.box.side - Math.abs(dx);
        const down = (dy >= 0 ? one.box.down + other.box.up : one.box.up + other.box.down) - Math.abs(dy);
        if (across <= 0 || down <= 0) continue;
        const axis = across < down ? "x" : "y", share = other.r / (one.r + other.r);
        const push = (Math.min(across, down) + 1) * (Math.sign(other[axis] - one[axis]) || 1);
        one[axis] -= push * share;
        other[axis] += push * (1 - share);
        moved = true;
      }
      one.x = Math.max(room.left + one.box.side, Math.min(room.right - one.box.side, one.x));
      one.y = Math.max(room.top + one.box.up, Math.min(room.bottom - one.box.down, one.y));
    }
  }
}

// The rings stand at two opposite edges, up to three at each, near what they are tied to.
function atTheEdges({ outside, outward }, [across, first, second], [along, length]) {
  for (const spot of outside) {
    const ends = outward.filter((link) => link.to === spot && link.drawn).map((link) => link.from);
    for (const axis of ["x", "y"]) spot[axis] = ends.reduce((sum, end) => sum + end[axis] / ends.length, 0);
  }
  const sorted = [...outside].sort((one, other) => one[across] - other[across]);
  const nearFirst = sorted.filter((spot) => spot[across] < (first + second) / 2).length;
  const cut = Math.max(sorted.length - 3, Math.min(nearFirst, 3));
  for (const [some, edge] of [[sorted.slice(0, cut), first], [sorted.slice(cut), second]]) {
    some.sort((one, other) => one[along] - other[along]);
    some.forEach((spot, rank) => Object.assign(spot, { [across]: edge, [along]: (length * (rank + 0.5)) / some.length }));
  }
}
