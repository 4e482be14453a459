// The map. A point of the plan is on the screen at (x, y) * scale + (left, top).

class RouteMap {
  constructor(svg) {
    this.svg = svg;
    this.fingers = new Map();
    for (const route of routes.values()) {
      route.legs = legsOf(one(`#world [data-route="${route.number}"] .line`).getAttribute("d"));
    }
    this.showAll();
    new ResizeObserver(() => this.resized()).observe(svg);
    this.listenToPointers();
    this.listenToControls();
  }

  resized() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (width !== this.width || height !== this.height) this.showAll();
  }

  showAll(size = this.svg.getBoundingClientRect()) {
    ({ width: this.width, height: this.height } = size);
    this.svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.widest = null;
    this.fit([...depots, ...stops, ...[...routes.values()].flatMap((route) => route.legs.flat())]);
  }

  fit(places) {
    const ends = (axis) => places.reduce(
      ([low, high], place) => [Math.min(low, place[axis]), Math.max(high, place[axis])],
      [Infinity, -Infinity],
    );
    const [[west, east], [north, south]] = [ends("x"), ends("y")];
    const room = (size) => Math.max(size - 90, size * 0.8, 1);
    const scale = Math.min(room(this.width) / (east - west), room(this.height) / (south - north));
    this.widest ??= Number.isFinite(scale) ? scale : 1;
    this.scale = clamp(scale, this.widest, this.widest * (Number.isFinite(scale) ? MOST_ZOOM : 1));
    this.left = (this.width - (west + east) * this.scale) / 2;
    this.top = (this.height - (north + south) * this.scale) / 2;
    this.draw();
  }

  // Chooses a stop or a route, and offers the way to its table.
  pick(place, route = place?.route) {
    choose(route ?? null);
    this.picked = place?.row ? place : null;
    const button = one("#picked");
    const target = this.picked ?? route;
    button.hidden = !target;
    button.textContent = target ? `${this.picked?.name ?? route.title} in the table\u00a0\u203a` : "";
    button.onclick = () => showInTable(target);
    this.draw();
  }

  show(target) {
    const route = target.row ? target.route : target;
    const around = target.row ? [Math.max(0, target.order - 3), target.order + 3] : [];
    this.fit(route?.legs.slice(...around).flat() ?? [...depots, ...stops]);
    this.pick(target.row ? target : null, route);
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = clamp(this.scale * factor, this.widest / 2, this.widest * MOST_ZOOM);
    const grown = scale / this.scale;
    this.scale = scale;
    this.pan((x - this.left) * (1 - grown), (y - this.top) * (1 - grown));
  }

  pan(right, down) {
    this.left += right;
    this.top += down;
    hideTip();
    this.waiting ??= requestAnimationFrame(() => {
      this.waiting = null;
      this.draw();
    });
  }

  onScreen({ x, y }) {
    return [x * this.scale + this.left, y * this.scale + this.top];
  }

  isInView(place) {
    const [x, y] = this.onScreen(place);
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  draw() {
    const seen = stops.filter((stop) => this.isInView(stop));
    const dot = clamp(0.22 * Math.sqrt((this.width * this.height) / (seen.length + 1)), 3, 8);
    const world = one("#world");
    world.setAttribute("transform", `translate(${this.left} ${this.top}) scale(${this.scale})`);
    world.style.setProperty("--dot", `${Math.round(dot)}px`);
    all(".base", world).forEach((base) => {
      base.setAttribute("transform", `translate(${base.dataset.at}) scale(${1 / this.scale})`);
    });
    this.point(this.picked);
    this.svg.classList.toggle("zoomed", this.scale > this.widest * 1.01);
    const shown = chosen ? [chosen] : [...routes.values()];
    one("#arrows").replaceChildren(...shown.flatMap((r) => this.arrows(r, chosen ? 8 : dot)));
    const named = chosen ? seen.filter((stop) => stop.route === chosen) : seen;
    const groups = [depots.filter((depot) => this.isInView(depot)), named];
    // Names appear once there is room for them: each letter wants so many square pixels.
    const letters = (group) => group.reduce((sum, p) => sum + Math.min(p.name.length, 30) + 3, 0);
    const hasRoom = (group, pixels) => letters(group) * pixels < this.width * this.height;
    const few = groups.filter((group, at) => hasRoom(group, at && !chosen ? 1400 : 350)).flat();
    const taken = [];
    const numbers = (chosen ? named : []).map((stop) => this.number(stop, taken));
    const leaders = shape("path", { d: numbers.map(({ leader }) => leader).join("") });
    one("#numbers").replaceChildren(leaders, ...numbers.flatMap(({ badge }) => badge));
    one("#labels").replaceChildren(...this.labels([this.picked ?? [], few].flat(), taken));
    if (this.svg.dataset.km) this.drawRuler(this.svg.dataset.km / this.scale);
  }

  point(place) {
    const [cx, cy] = place ? this.onScreen(place) : [0, 0];
    const visibility = place ? "visible" : "hidden";
    one("#pointed").replaceWith(shape("circle", { id: "pointed", cx, cy, r: 14, visibility }));
  }

  // The part of a straight stretch that is in view: where it begins, its heading and its length.
  clipped(from, to) {
    const [[x, y], [toX, toY]] = [this.onScreen(from), this.onScreen(to)];
    const [across, down] = [toX - x, toY - y];
    const whole = Math.hypot(across, down);
    const cuts = (at, step, end) => [-at / step, (end - at) / step].sort((a, b) => a - b);
    const [inX, inY] = [cuts(x, across, this.width), cuts(y, down, this.height)];
    const [enters, leaves] = [Math.max(0, inX[0], inY[0]), Math.min(1, inX[1], inY[1])];
    const length = (leaves - enters) * whole;
    return { x: x + enters * across, y: y + enters * down, u: across / whole, v: down / whole, length };
  }

  // One on each leg that has room for it, past the middle of the part that is in view.
  arrows(route, dot) {
    const size = 2 + dot / 2.4;
    const d = route.legs.map((leg) => {
      const parts = leg.slice(1).map((to, at) => this.clipped(leg[at], to)).filter((p) => p.length > 0);
      const length = parts.reduce((sum, part) => sum + part.length, 0);
      if (length <= (leg.length > 2 && !chosen ? 90 : 26)) return "";
      let left = 0.58 * length;
      const part = parts.find((each) => (left -= each.length) <= 0);
      const [along, u, v] = [part.length + left, size * part.u, size * part.v];
      const tip = `M${part.x + along * part.u + u} ${part.y + along * part.v + v}`;
      return `${tip}l${-2 * u - 0.8 * v} ${-2 * v + 0.8 * u}l${1.6 * v} ${-1.6 * u}z`;
    }).join("");
    return d ? [shape("path", { d, style: `--colour:${route.colour}` })] : [];
  }

  // Every stop gets its number: on its dot, or else at the nearest free spot of a spiral.
  number(stop, taken) {
    const [stopX, stopY] = this.onScreen(stop);
    const half = 4.5 + 3.3 * String(stop.order).length;
    let x, y, box;
    for (let turn = 0; !box || (covers(box, taken) && turn < 200); turn++) {
      const away = 9 * Math.sqrt(turn);
      [x, y] = [stopX + away * Math.cos(2.4 * turn), stopY + away * Math.sin(2.4 * turn)];
      box = { left: x - half, right: x + half, y };
    }
    taken.push(box);
    const badge = [
      shape("rect", { x: box.left, y: y - 7.5, width: 2 * half, height: 15, rx: 7.5 }),
      shape("text", { x, y: y + 3.7 }, stop.order),
    ];
    return { badge, leader: `M${stopX} ${stopY}L${x} ${y}` };
  }

  // Those that would cover an earlier one are left out.
  labels(places, taken) {
    return places.flatMap((place) => {
      const text = place.name.length > 30 ? `${place.name.slice(0, 29)}…` : place.name;
      const [at, y] = this.onScreen(place);
      const width = text.length * (place.isDepot ? 7.5 : 6.5);
      const flipped = at + 15 + width > this.width;
      const left = flipped ? at - 15 - width : at + 15;
      const box = { left, right: left + width, y };
      if (covers(box, taken)) return [];
      taken.push(box);
      const where = flipped ? { x: box.right, "text-anchor": "end" } : { x: left };
      return [shape("text", { ...where, y: y + 4, class: place.isDepot ? "depot" : "" }, text)];
    });
  }

  drawRuler(kmPerPixel) {
    const decade = 10 ** Math.floor(Math.log10(110 * kmPerPixel));
    const km = decade * ([5, 2].find((k) => k * decade <= 110 * kmPerPixel) ?? 1);
    const ruler = one("#ruler");
    const [length, unit] = km < 1 ? [km * 1000, "m"] : [km, "km"];
    ruler.textContent = `${Number(length.toPrecision(1))} ${unit}`;
    ruler.style.width = `${km / kmPerPixel}px`;
    ruler.hidden = false;
  }

  pointOf(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // The nearest place with all that share its position, or else the route that passes there.
  under(event) {
    const [across, down] = this.pointOf(event);
    const [x, y] = [(across - this.left) / this.scale, (down - this.top) / this.scale];
    const reach = (event.pointerType === "touch" ? 22 : 12) / this.scale;
    const away = (place) => Math.hypot(place.x - x, place.y - y);
    const near = [...depots, ...stops].filter((place) => away(place) <= reach);
    near.sort((a, b) => away(a) - away(b));
    const places = near.filter((place) => away(place) === away(near[0]));
    if (places.length) return { places, route: places.find((place) => place.route)?.route };
    const passes = ({ legs }) =>
      legs.some((leg) => leg.some((to, at) => at && awayFromLine(x, y, leg[at - 1], to) <= reach / 3));
    return { places, route: [...(chosen ? [chosen] : []), ...routes.values()].find(passes) };
  }

  describe(event) {
    const { places, route } = this.under(event);
    const cards = places.slice(0, 2).map(placeCard);
    if (places.length > 2) cards.push(element("small", `and ${places.length - 2} more here`));
    hideTip();
    showTip(event, cards.length || !route ? cards : [routeCard(route)]);
    this.point(places[0] ?? this.picked);
  }

  drag(event) {
    const before = this.fingers.get(event.pointerId);
    if (!before) return;
    const now = this.pointOf(event);
    const other = [...this.fingers].find(([id]) => id !== event.pointerId)?.[1];
    this.fingers.set(event.pointerId, now);
    this.dragged += Math.hypot(now[0] - before[0], now[1] - before[1]);
    const share = other ? 0.5 : 1;
    this.pan((now[0] - before[0]) * share, (now[1] - before[1]) * share);
    if (!other) return;
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    this.zoom(apart(now) / apart(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
  }

  listenToPointers() {
    const on = (name, listener) => this.svg.addEventListener(name, listener, { passive: false });
    on("pointerdown", (event) => {
      if (event.button) return;
      this.svg.setPointerCapture(event.pointerId);
      this.fingers.set(event.pointerId, this.pointOf(event));
      this.dragged = 0;
    });
    on("pointermove", (event) => this.drag(event));
    const lift = (event) => this.fingers.delete(event.pointerId);
    on("pointerup", lift);
    on("pointercancel", lift);
    on("click", (event) => {
      if (this.dragged > 5) return event.stopImmediatePropagation();
      const { places, route } = this.under(event);
      if (event.detail < 2) this.before = [this.picked, chosen];
      this.pick(places.find((place) => place.row), route);
    });
    onHover(this.svg, (event) => this.describe(event));
    on("pointerleave", () => this.point(this.picked));
    on("dblclick", (event) => {
      // It only zooms, so what its clicks have chosen is taken back.
      this.pick(...this.before);
      this.zoom(2, ...this.pointOf(event));
    });
    on("wheel", (event) => {
      // A plain turn scrolls the page. Two fingers on a touchpad come with Ctrl.
      const zooms = event.ctrlKey || event.metaKey;
      one("#wheel").hidden = zooms;
      if (!zooms) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (Math.abs(event.deltaY) < 25 ? 4 : 1);
      this.zoom(2 ** (-clamp(pixels, -400, 400) / 300), ...this.pointOf(event));
    });
  }

  listenToControls() {
    const reset = (size) => {
      this.pick(null);
      this.showAll(size);
    };
    const actions = {
      "+": () => this.zoom(1.6), "=": () => this.zoom(1.6), "-": () => this.zoom(1 / 1.6),
      ArrowLeft: () => this.pan(60, 0), ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60), ArrowDown: () => this.pan(0, -60), Escape: () => reset(),
    };
    this.svg.addEventListener("keydown", (event) => {
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    });
    one("#zoom-in").addEventListener("click", actions["+"]);
    one("#zoom-out").addEventListener("click", actions["-"]);
    one("#zoom-all").addEventListener("click", actions.Escape);
    addEventListener("beforeprint", () => reset(ON_PAPER));
    addEventListener("afterprint", actions.Escape);
    one("#vehicles")?.addEventListener("click", (event) => {
      const link = event.target.closest("a");
      // A second click follows the link to the driver's table.
      if (!link || routeOf(link) === chosen) return;
      event.preventDefault();
      this.show(routeOf(link));
    });
  }
}

// A path has each leg as its first point and the steps from there.
function legsOf(path) {
  return path.split("M").slice(1).map((leg) => {
    const numbers = leg.split(/[l ]/).map(Number);
    const points = [];
    for (let at = 0, x = 0, y = 0; at < numbers.length; at += 2) {
      points.push({ x: (x += numbers[at]), y: (y += numbers[at + 1]) });
    }
    return points;
  });
}

function covers({ left, right, y }, boxes) {
  return boxes.some((box) => Math.abs(box.y - y) < 14 && left < box.right && box.left < right);
}

function awayFromLine(x, y, from, to) {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const along = ((x - from.x) * across + (y - from.y) * down) / (across ** 2 + down ** 2 || 1);
  const share = clamp(along, 0, 1);
  return Math.hypot(from.x + share * across - x, from.y + share * down - y);
}
