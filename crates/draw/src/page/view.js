// The graph on a canvas.
/* exported View */

/** With more nodes than this in sight, they are plain dots and their edges are left out. */
const MOST_IN_DETAIL = 8000;
const MOST_LEAVING = 1200;
const MOST_NAMES = 250;
/** The closest zoom, in pixels for each unit of `places`. */
const CLOSEST = 2;
/** The colour of negative edges, which are also dashed. */
const NEGATIVE = "#d7191c";

/** Draws the model, and lets the pointer and the keys move over it. */
class View {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Model} model
   * @param {(node: number | null) => void} onPick
   * @param {(zoom: number) => void} onDraw
   */
  constructor(canvas, model, onPick, onDraw) {
    this.canvas = canvas;
    this.model = model;
    this.onDraw = onDraw;
    this.x = 0;
    this.y = 0;
    this.scale = 1;
    /** The scale at which the whole graph fits. */
    this.whole = 1;
    /** @type {number | null} */
    this.selected = null;
    /** @type {Set<number> | null} The nodes that are not dimmed. */
    this.lit = null;
    /** @type {number[]} The nodes in sight, the best linked first. */
    this.visible = [];
    this.pending = false;
    this.listenToPointers(onPick);
    canvas.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.redraw()).observe(canvas);
    this.reset();
  }

  reset() {
    this.fit(this.model.byDegree);
    this.whole = this.scale;
  }

  /** @param {number[]} nodes Brings them all into sight. */
  fit(nodes) {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const values = nodes.map((node) => this.model.data.places[2 * node + axis]);
      const first = values[0] ?? 0;
      return [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), first));
    });
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const scale = Math.min(width / (right - left + 200), height / (bottom - top + 200));
    this.scale = Math.min(0.95 * scale, 0.9) || 1;
    this.redraw();
  }

  /** @param {number} node Puts it in the middle, close enough to read its neighbours' names. */
  focus(node) {
    [this.x, this.y] = this.model.data.places.slice(2 * node, 2 * node + 2);
    this.scale = Math.max(this.scale, 0.45);
    this.redraw();
  }

  /**
   * @param {number} factor
   * @param {number} [x] The pixel that stays in place.
   * @param {number} [y]
   */
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const [dx, dy] = [this.canvas.clientWidth / 2 - x, this.canvas.clientHeight / 2 - y];
    this.pan(dx, dy);
    this.scale = Math.min(Math.max(this.scale * factor, this.whole / 2), CLOSEST);
    this.pan(-dx, -dy);
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
    this.redraw();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
      "+": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      0: () => this.reset(),
    };
    if (!event.ctrlKey && !event.metaKey) actions[event.key]?.();
  }

  /** @param {(node: number | null) => void} onPick */
  listenToPointers(onPick) {
    const { canvas } = this;
    /** @type {Map<number, [number, number]>} */
    const down = new Map();
    let travelled = 0;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
      this.zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      if (down.size === 0) travelled = 0;
      down.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
      const last = down.get(pointerId);
      if (last === undefined) {
        const node = this.nodeAt(x, y);
        canvas.title = node === null ? "" : this.model.data.names[node];
        canvas.style.cursor = node === null ? "" : "pointer";
        return;
      }
      const other = [...down.values()].find((place) => place !== last);
      down.set(pointerId, [x, y]);
      travelled += Math.hypot(x - last[0], y - last[1]);
      if (other === undefined) return this.pan(x - last[0], y - last[1]);
      const before = Math.hypot(last[0] - other[0], last[1] - other[1]);
      this.zoom((Math.hypot(x - other[0], y - other[1]) + 1) / (before + 1), ...other);
    });
    canvas.addEventListener("pointerup", (event) => {
      const pressed = down.delete(event.pointerId);
      if (pressed && travelled < 5) onPick(this.nodeAt(event.offsetX, event.offsetY));
    });
    canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  }

  /** @param {number} node @returns {[number, number]} Its place in pixels from the middle. */
  place(node) {
    const { places } = this.model.data;
    return [(places[2 * node] - this.x) * this.scale, (places[2 * node + 1] - this.y) * this.scale];
  }

  /** @param {number} node @returns {number} */
  radius(node) {
    const { degrees, byDegree } = this.model;
    const share = Math.sqrt(degrees[node] / degrees[byDegree[0]]) || 0;
    return Math.min(100 * this.scale, 8 + 40 * this.scale) * (0.28 + 0.22 * share);
  }

  /** @param {number} x @param {number} y @returns {number | null} The node at a pixel. */
  nodeAt(x, y) {
    const [dx, dy] = [x - this.canvas.clientWidth / 2, y - this.canvas.clientHeight / 2];
    /** @type {number | null} */
    let nearest = null;
    let least = 4;
    for (const node of this.visible) {
      const [nx, ny] = this.place(node);
      if (Math.abs(nx - dx) > 50) continue;
      const gap = Math.hypot(nx - dx, ny - dy) - this.radius(node);
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.draw();
      this.onDraw(this.scale / this.whole);
    });
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pen = this.canvas.getContext("2d");
    if (pen === null) return;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(width / 2, height / 2);
    this.visible = this.model.byDegree.filter((node) => {
      const [x, y] = this.place(node);
      return Math.abs(x) < width / 2 + 40 && Math.abs(y) < height / 2 + 40;
    });
    const detailed = this.visible.length <= MOST_IN_DETAIL;
    if (detailed) this.drawEdges(pen);
    if (this.selected !== null) this.drawSelection(pen, this.selected);
    if (detailed) this.visible.forEach((node) => this.drawNode(pen, node));
    else this.drawDots(pen);
    pen.globalAlpha = 1;
    this.drawNames(pen);
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawEdges(pen) {
    const { memberships, painted } = this.model;
    const inSight = new Set(this.visible);
    /** @type {Map<string, {path: Path2D, count: number}>} By colour; "" is between communities. */
    const paths = new Map([["", { path: new Path2D(), count: 0 }]]);
    // Edges that leave the view are left out if they are many.
    const ends = this.visible.flatMap((node) => this.model.neighbors(node));
    const cluttered = ends.filter((other) => !inSight.has(other)).length > MOST_LEAVING;
    for (const node of this.visible) {
      this.model.forEachEdge(node, (other) => !cluttered && !inSight.has(other), (other, negative) => {
        if (cluttered && !inSight.has(other)) return;
        const shared = memberships[node].find((own) => memberships[other].includes(own));
        const color = negative ? NEGATIVE : shared === undefined ? "" : painted.colors[shared];
        const edges = paths.get(color) ?? { path: new Path2D(), count: 0 };
        paths.set(color, edges);
        edges.path.moveTo(...this.place(node));
        edges.path.lineTo(...this.place(other));
        edges.count++;
      });
    }
    for (const [color, { path, count }] of paths) {
      let opacity = color ? 0.5 : Math.min(0.35, 3 / Math.sqrt(count));
      if (color === NEGATIVE) opacity = Math.min(0.7, 6 / Math.sqrt(count));
      pen.globalAlpha = opacity * (this.lit ? 0.3 : 1);
      this.stroke(pen, path, color || "#666666");
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {Path2D} path @param {string} color */
  stroke(pen, path, color) {
    pen.strokeStyle = color;
    pen.setLineDash(color === NEGATIVE ? [4, 3] : []);
    pen.stroke(path);
    pen.setLineDash([]);
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} node */
  drawSelection(pen, node) {
    const [x, y] = this.place(node);
    const [solid, dashed] = [new Path2D(), new Path2D()];
    solid.arc(x, y, this.radius(node) + 4, 0, 2 * Math.PI);
    this.model.forEachEdge(node, () => true, (other, negative) => {
      const path = negative ? dashed : solid;
      path.moveTo(x, y);
      path.lineTo(...this.place(other));
    });
    pen.globalAlpha = 0.7;
    this.stroke(pen, solid, "#222222");
    this.stroke(pen, dashed, NEGATIVE);
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} node */
  drawNode(pen, node) {
    const [x, y] = this.place(node);
    const radius = Math.max(this.radius(node), 1);
    pen.globalAlpha = this.lit?.has(node) === false ? 0.2 : 1;
    this.model.colors(node).forEach((color, index, { length }) => {
      pen.fillStyle = color;
      pen.beginPath();
      if (this.model.squares.has(node)) {
        const side = 1.76 * radius;
        pen.rect(x + side * (index / length - 0.5), y - side / 2, side / length, side);
      } else {
        const start = 2 * Math.PI * (index / length - 0.25);
        pen.moveTo(x, y);
        pen.arc(x, y, radius, start, start + (2 * Math.PI) / length);
      }
      pen.fill();
    });
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawDots(pen) {
    const side = Math.max(80 * this.scale, 0.9);
    const { members, colors } = this.model.painted;
    const inSight = new Uint8Array(this.model.degrees.length);
    for (const node of this.visible) inSight[node] = 1;
    /** @param {number[]} nodes @param {string} color */
    const dots = (nodes, color) => {
      pen.fillStyle = color;
      for (const node of nodes) {
        if (!inSight[node]) continue;
        const [x, y] = this.place(node);
        inSight[node] = 0;
        pen.globalAlpha = this.lit?.has(node) === false ? 0.25 : 1;
        pen.fillRect(x - side / 2, y - side / 2, side, side);
      }
    };
    members.forEach((nodes, community) => dots(nodes, colors[community]));
    dots(this.visible, "#bbbbbb");
  }

  /** @param {CanvasRenderingContext2D} pen Names as many as fit, the best linked first. */
  drawNames(pen) {
    pen.font = "12px Helvetica, Arial, sans-serif";
    [pen.textAlign, pen.lineJoin, pen.lineWidth] = ["center", "round", 3];
    [pen.fillStyle, pen.strokeStyle] = ["#222222", "#ffffffdd"];
    const lit = this.visible.filter((node) => this.lit?.has(node) ?? true);
    const nodes = lit.slice(0, lit.length > MOST_NAMES ? 30 : MOST_NAMES);
    if (this.selected !== null) nodes.unshift(this.selected);
    /** @type {[number, number, number][]} */
    const taken = [];
    for (const node of nodes) {
      const whole = [...this.model.data.names[node]];
      const name = whole.length > 32 ? `${whole.slice(0, 31).join("")}\u2026` : whole.join("");
      const [x, middle] = this.place(node);
      const [y, half] = [middle + this.radius(node) + 12, pen.measureText(name).width / 2 + 2];
      if (taken.some(([a, b, c]) => Math.abs(x - a) < half + c && Math.abs(y - b) < 13)) continue;
      taken.push([x, y, half]);
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    }
  }
}
