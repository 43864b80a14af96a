// The map as a control: a list box whose options lie over the discs, with pan and zoom.

const LEAST_ZOOM = 0.5, MOST_ZOOM = 12, ZOOM_STEP = 1.4, PAN_STEP = 60, LEAST_DRAG = 5;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

class MapControl {
  constructor(model, actions) {
    Object.assign(this, { model, actions, box: byId("map"), labels: [], frame: 0 });
    this.listenToPointer();
    this.box.addEventListener("keydown", (event) => this.onKey(event));
    byId("zoom-in").addEventListener("click", () => this.zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.zoom(1 / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.fit());
    new ResizeObserver(() => {
      if (this.box.clientWidth === this.width && this.box.clientHeight === this.height) return;
      this.layOut();
      this.render();
    }).observe(this.box);
  }

  show(open, selected, colours) {
    if (open !== this.scene?.open) {
      this.scene = sceneOf(this.model, open);
      for (const spot of this.scene.spots) spot.option = element("div", { id: `disc-${spot.disc}`, role: "option" });
      this.box.replaceChildren(...this.scene.spots.map((spot) => spot.option));
      this.box.setAttribute("aria-label", `Map of ${this.model.name(open)}`);
      this.layOut();
    }
    this.selected = selected;
    this.box.removeAttribute("aria-activedescendant");
    for (const spot of this.scene.spots) {
      spot.slices = colours.slices(spot.disc);
      for (const name of ["aria-label", "title"]) spot.option.setAttribute(name, this.about(spot, colours));
      spot.option.setAttribute("aria-selected", spot.disc === selected);
      if (spot.disc !== selected) continue;
      this.box.setAttribute("aria-activedescendant", spot.option.id);
      this.bringIntoView(spot);
    }
    this.render();
  }

  about({ disc, name, isNode, outside }, colours) {
    const value = colours.about(disc), colour = value && value + this.model.onPage(disc);
    return [name, !isNode && this.model.extent(disc), colour, outside && "outside"].filter(Boolean).join(", ");
  }

  layOut() {
    Object.assign(this, { width: this.box.clientWidth, height: this.box.clientHeight, camera: { x: 0, y: 0, scale: 1 } });
    arrange(this.scene, this.width, this.height);
  }

  // Discs grow more slowly than the gaps between them, so that zooming makes room for labels.
  seen({ x, y, r }) {
    const { scale } = this.camera;
    return { x: this.camera.x + x * scale, y: this.camera.y + y * scale, r: r * Math.min(scale, Math.sqrt(scale)) };
  }

  bringIntoView(spot) {
    const { x, y } = this.seen(spot);
    if (x >= 0 && x <= this.width && y >= 0 && y <= this.height) return;
    this.camera.x += this.width / 2 - x;
    this.camera.y += this.height / 2 - y;
  }

  render() {
    for (const spot of this.scene.spots) {
      const { x, y, r } = (spot.seen = this.seen(spot));
      spot.option.style.cssText = `left: ${x - r}px; top: ${y - r}px; width: ${2 * r}px; height: ${2 * r}px`;
    }
    this.labels = placeLabels(this.scene.spots, this.selected, this.width, this.height);
    showLabels(this.labels);
    draw(this.scene, this.selected, this.width, this.height);
  }

  look(camera) {
    this.camera = camera;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.render());
  }

  fit() { this.look({ x: 0, y: 0, scale: 1 }); }
  pan(right, down) { this.look({ ...this.camera, x: this.camera.x + right, y: this.camera.y + down }); }

  zoom(factor, aroundX = this.width / 2, aroundY = this.height / 2) {
    const { x, y, scale: before } = this.camera, scale = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, before * factor));
    this.look({ x: aroundX + ((x - aroundX) * scale) / before, y: aroundY + ((y - aroundY) * scale) / before, scale });
  }

  pointOf(event) {
    const { left, top } = this.box.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  // A label counts as its disc.
  spotAt(event) {
    const [x, y] = this.pointOf(event);
    const isHit = (box) => x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
    return this.scene.spots.find((spot) => spot.option === event.target) ?? this.labels.find(isHit)?.spot;
  }

  // One pointer pans. Two zoom as well, around the point between them.
  listenToPointer() {
    const held = new Map();
    let dragged = false;
    const grip = () => {
      const [one, other = one] = held.values();
      return { x: (one[0] + other[0]) / 2, y: (one[1] + other[1]) / 2, span: Math.hypot(one[0] - other[0], one[1] - other[1]) };
    };
    this.box.addEventListener("pointerdown", (event) => {
      if (event.isPrimary) held.clear();
      if (!event.button) held.set(event.pointerId, this.pointOf(event));
      dragged = held.size > 1;
    });
    this.box.addEventListener("pointermove", (event) => {
      if (!held.has(event.pointerId) || !event.buttons) return;
      const [x, y] = this.pointOf(event), before = grip();
      if (!dragged && Math.hypot(x - before.x, y - before.y) < LEAST_DRAG) return;
      this.box.setPointerCapture(event.pointerId);
      held.set(event.pointerId, [x, y]);
      const after = grip();
      this.pan(after.x - before.x, after.y - before.y);
      if (before.span && after.span) this.zoom(after.span / before.span, after.x, after.y);
      dragged = true;
    });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => held.delete(event.pointerId));
    onFirstClick(this.box, (event) => {
      const spot = this.spotAt(event);
      if (dragged) dragged = false;
      else if (spot) this.actions.visit(spot.disc);
      else this.actions.select(this.scene.open);
    });
    const onWheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...this.pointOf(event));
    };
    this.box.addEventListener("wheel", onWheel, { passive: false });
  }

  // Arrows go through the discs by size, so that they reach every one.
  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event, { spots } = this.scene, arrow = ARROWS[key];
    const place = spots.findIndex((spot) => spot.disc === this.selected);
    const select = (next) => spots.length && this.actions.select(spots.at(next % spots.length).disc, place >= 0);
    if (arrow && event.shiftKey) this.pan(-PAN_STEP * arrow[0], -PAN_STEP * arrow[1]);
    else if (arrow) select(arrow[0] + arrow[1] > 0 ? place + 1 : Math.max(place, 0) - 1);
    else if (key === "Home" || key === "End") select(key === "Home" ? 0 : -1);
    else if (key === "Enter" || key === " ") place < 0 ? select(0) : this.actions.visit(this.selected);
    else if (key === "+" || key === "=") this.zoom(ZOOM_STEP);
    else if (key === "-") this.zoom(1 / ZOOM_STEP);
    else if (key === "0") this.fit();
    else return;
    event.preventDefault();
  }
}
