// The state of the page, which is an open disc, a selected one and a colouring, and the moves that change it.

function start(model) {
  const colourings = colouringsOf(model), chooser = byId("colouring");
  let view = {}, colours;

  function go(change, isPassing = false) {
    const next = { ...view, ...change };
    if (fragmentOf(next) !== fragmentOf(view)) recordView(next, isPassing);
    show(next);
    if (!change.colouring) byId("map").focus({ preventScroll: true }); // the button that was pressed may be gone
  }

  const actions = {
    select: (selected, isPassing) => go({ selected }, isPassing),
    reveal: (selected) => go({ open: model.parents[selected], selected }),
    visit: (disc) => (model.children(disc).length ? go({ open: disc, selected: disc }) : actions.reveal(disc)),
  };
  const map = new MapControl(model, actions);

  function show(next) {
    const { open, selected, colouring } = next, isNew = selected !== view.selected;
    if (open !== view.open || colouring !== view.colouring) colours = colouring.fitted(open);
    view = next;
    const crumb = (disc) => {
      const attributes = { class: "link", ...(disc === open && { "aria-current": "location" }) };
      return element("li", {}, button(model.name(disc), () => go({ open: disc, selected: disc }), attributes));
    };
    document.title = selected === ROOT ? "Map of the network" : model.name(selected);
    chooser.selectedIndex = colourings.indexOf(colouring);
    byId("trail").replaceChildren(...model.path(open).map(crumb));
    byId("legend").replaceChildren(element("h2", {}, `${colours.title ?? ""}${model.onPage(open)}`), ...colours.legend);
    byId("legend").hidden = !colours.legend.length;
    showPanel(model, selected, colours, actions);
    map.show(open, selected, colours);
    const status = statusOf(model, map.scene);
    if (byId("status").textContent !== status) byId("status").textContent = status;
    if (isNew) byId("details").scrollTop = 0;
  }

  chooser.append(...colourings.map(({ name }) => element("option", {}, name)));
  chooser.addEventListener("change", () => go({ colouring: colourings[chooser.selectedIndex] }));
  new Search(model, {
    where: (node) => model.homesOf(node).map((home) => model.name(model.community(home) ?? model.path(home)[1])).join(", "),
    choose: (node) => actions.reveal(model.homes[node]),
    leave: () => byId("map").focus(),
    among: model.ids.length < model.totals.nodes ? " among those on this page" : "",
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return;
    view.open === ROOT ? actions.select(ROOT) : actions.reveal(view.open);
    event.preventDefault();
  });
  addEventListener("hashchange", () => {
    if (location.hash !== fragmentOf(view)) show(addressedView(model, colourings));
  });
  showLeftOut(model);
  show(addressedView(model, colourings));
}

function statusOf(model, { open, inside, outside, links, onlyNodes }) {
  if (!inside.length) return "The network has no nodes.";
  const hasHyperedges = model.groups.get(open).hyperedges, size = model.size(open), held = model.members(open).length;
  return [
    held < size && `This page holds ${whole(held)} of these ${whole(size)} nodes.`,
    onlyNodes ? `${counted(inside.length, hasHyperedges ? "disc" : "node")}, sized by their edges.` : `${counted(inside.length, "disc")}, sized by their members.`,
    links.some((link) => !link.drawn) && "The strongest links of each are drawn.",
    links.some((link) => link.out < 0 || link.back < 0) && "Red is negative.",
    outside.length && "Rings lie outside this view.",
  ].filter(Boolean).join(" ");
}

function showLeftOut({ totals, ids, edges, nouns }) {
  if (ids.length === totals.nodes) return;
  byId("left-out").hidden = false;
  byId("left-out").textContent =
    `To stay small, this page leaves out ${whole(totals.nodes - ids.length)} of ${counted(totals.nodes, "node")} ` +
    `and ${whole(totals.edges - edges.steps.length)} of ${counted(totals.edges, "edge")}: each ${nouns[0]}'s least ` +
    "connected. Sizes, names and the links between groups count them. Search, colours and CSV files do not.";
}

await openPage((content) => new Model(content), start);
