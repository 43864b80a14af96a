// The view as the fragment of the page's address. It is only ever compared with what the page has.

// In a frame, as in a notebook, the history is that of the page around it, and is left alone.
const HAS_ADDRESS = window.top === window.self;

function fragmentOf({ open, selected, colouring }) {
  return `#${new URLSearchParams({ open, select: selected, colour: colouring.name })}`;
}

// Whatever is missing or unknown is as at the start.
function addressedView(model, colourings) {
  const given = new URLSearchParams(location.hash.slice(1));
  const disc = (key) => (/^\d+$/.test(given.get(key)) && given.get(key) < model.nodes.length ? Number(given.get(key)) : ROOT);
  const open = model.children(disc("open")).length ? disc("open") : ROOT, selected = disc("select");
  const isInView = model.parents[selected] === open || model.tiesOf(open).some(({ target }) => target === selected);
  const colouring = colourings.find(({ name }) => new URLSearchParams({ name }).get("name") === given.get("colour")) ?? colourings[0];
  return { open, selected: isInView ? selected : open, colouring };
}

// Back skips a passing view.
function recordView(view, isPassing) {
  if (HAS_ADDRESS) location[isPassing ? "replace" : "assign"](fragmentOf(view));
}
