// The side panel and the controls. Names enter the page only through textContent.
/* global Model, View */

/** The most rows in one list. */
const MOST_ROWS = 60;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} tag @param {string} text @param {string} [className] @returns {HTMLElement} */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {number} count @param {string} noun @returns {string} */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} value @returns {string} */
function amount(value) {
  const tiny = value !== 0 && Math.abs(value) < 1e-4;
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(4));
  return (tiny ? rounded.toExponential() : String(rounded)).replace(/^-/, "\u2212");
}

/**
 * @param {string} text
 * @param {string} value
 * @param {string[]} [colors]
 * @param {() => void} [action] Makes the row a button.
 * @returns {HTMLElement}
 */
function row(text, value, colors = [], action) {
  const made = element(action ? "button" : "div", "", "row");
  for (const color of colors.slice(0, 6)) {
    made.appendChild(element("span", "", "swatch")).style.background = color;
  }
  made.append(element("span", text), element("span", value, "value"));
  if (action) made.addEventListener("click", action);
  return made;
}

/**
 * @template T
 * @param {string} heading
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} toRow
 * @returns {HTMLElement[]} The first rows, and a button that adds the next.
 */
function list(heading, items, toRow) {
  /** @param {number} start @returns {HTMLElement[]} */
  const rowsFrom = (start) => {
    const end = start + MOST_ROWS;
    const rows = items.slice(start, end).map(toRow);
    const rest = `${(items.length - end).toLocaleString("en")} more\u2026`;
    const more = row(rest, "", [], () => more.replaceWith(...rowsFrom(end)));
    return end < items.length ? [...rows, more] : rows;
  };
  return items.length === 0 ? [] : [element("h3", heading), ...rowsFrom(0)];
}

/** @param {string} text @returns {string} The text without case or accents. */
function plain(text) {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

class Panel {
  /** @param {Data} data */
  constructor(data) {
    this.model = new Model(data);
    this.view = new View(
      byId("canvas", HTMLCanvasElement),
      this.model,
      (node) => (node === null ? this.showAll() : this.showNode(node)),
      (zoom) => (byId("zoom", HTMLOutputElement).value = `${Math.round(100 * zoom)}%`),
    );
    /** @type {string[] | undefined} */
    this.plainNames = undefined;
    byId("zoom-in", HTMLElement).addEventListener("click", () => this.view.zoom(1.5));
    byId("zoom-out", HTMLElement).addEventListener("click", () => this.view.zoom(1 / 1.5));
    byId("fit", HTMLElement).addEventListener("click", () => this.view.reset());
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.showAll());

    const search = byId("search", HTMLInputElement);
    search.addEventListener("input", () => this.search(search.value));
    search.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") byId("matches", HTMLElement).querySelector("button")?.click();
    });

    const level = byId("level", HTMLSelectElement);
    for (const { name, members } of data.levels) {
      const noun = members.length === 1 ? "community" : "communities";
      level.add(new Option(`${name}: ${members.length.toLocaleString("en")} ${noun}`));
    }
    level.selectedIndex = data.shown;
    level.hidden = data.levels.length < 2;
    level.addEventListener("change", () => {
      this.model.choose(level.selectedIndex);
      if (this.view.selected === null) this.showAll();
      else this.showNode(this.view.selected);
    });
  }

  /** @param {string} query Lists the nodes whose names hold it: equal ones, then by degree. */
  search(query) {
    const { data, byDegree } = this.model;
    const names = (this.plainNames ??= data.names.map(plain));
    const wanted = plain(query);
    /** @param {number} node @returns {number} */
    const fit = (node) => Number(data.names[node] === query) + Number(names[node] === wanted);
    const found = query === "" ? [] : byDegree.filter((node) => names[node].includes(wanted));
    found.sort((a, b) => fit(b) - fit(a));
    const rows = list(counted(found.length, "node"), found, (node) => this.nodeRow(node));
    if (query !== "" && found.length === 0) rows.push(element("p", "No node has this name."));
    byId("matches", HTMLElement).replaceChildren(...rows);
  }

  /** @param {number} node @param {string} [value] @returns {HTMLElement} */
  nodeRow(node, value = "") {
    return row(this.model.data.names[node], value, this.model.colors(node), () => {
      this.showNode(node);
      this.view.focus(node);
    });
  }

  /** @param {number} community @returns {HTMLElement} */
  communityRow(community) {
    const { level, data } = this.model;
    const [members, about] = [level.members[community], level.about[community]];
    const size = counted(members.length, "node");
    return row(`${community}: ${about.label}`, size, [level.colors[community]], () => {
      const representative = level.representatives[community];
      const isIt = (/** @type {Part} */ part) => part.chosen && part.members.includes(representative);
      const part = level === data.levels[data.shown] ? data.tree.findIndex(isIt) : -1;
      const divided = part >= 0 && this.model.children[part].length > 0;
      const down = divided ? [row("\u2193 Show its parts", "", [], () => this.showPart(part))] : [];
      this.showGroup(`Community ${community}`, members, about, down);
    });
  }

  /**
   * @param {string} heading
   * @param {number[]} members
   * @param {About} about
   * @param {HTMLElement[]} ways Rows that lead through the tree.
   */
  showGroup(heading, members, about, ways) {
    const { degrees } = this.model;
    const ranked = [...members].sort((a, b) => degrees[b] - degrees[a]);
    this.show(null, members, [
      element("h2", heading),
      element("p", about.label, "description"),
      ...about.facts.map(([name, value]) => row(name, value)),
      ...ways,
      ...list(`${counted(members.length, "member")}, by degree`, ranked, (node) =>
        this.nodeRow(node, amount(degrees[node]))),
    ]);
    this.view.fit(members);
  }

  /** @param {number} part @param {string[]} [colors] @param {string} [mark] @returns {HTMLElement} */
  partRow(part, colors = [], mark = "") {
    const { members, about } = this.model.data.tree[part];
    const parts = this.model.children[part].length;
    const size = counted(members.length, "node") + (parts > 0 ? `, ${parts} parts` : "");
    return row(mark + about.label, size, colors, () => this.showPart(part));
  }

  /** @param {number} part Opens a community of the tree, with a colour for each of its own parts. */
  showPart(part) {
    const { model } = this;
    const { members, about, parent } = model.data.tree[part];
    const children = model.children[part];
    model.paintParts(children.length > 0 ? children : [part]);
    const { colors } = model.painted;
    this.showGroup(`Branch ${part}`, members, about, [
      ...(parent === null ? [] : list("Part of", [parent], (up) => this.partRow(up, [], "\u2191 "))),
      ...list("Parts", [...children.keys()], (place) => this.partRow(children[place], [colors[place]])),
    ]);
  }

  /** Gives the nodes the colours of the chosen level again. */
  leaveTree() {
    const { model } = this;
    if (model.painted !== model.level) model.paint(model.level);
  }

  showAll() {
    this.leaveTree();
    const { level: { members }, data: { tree } } = this.model;
    const ranked = [...members.keys()].sort((a, b) => members[b].length - members[a].length);
    const roots = [...tree.keys()].filter((part) => tree[part].parent === null);
    this.show(null, null, [
      ...list("Communities", ranked, (community) => this.communityRow(community)),
      ...list("The tree, from its top", roots, (part) => this.partRow(part)),
    ]);
  }

  /** @param {number} node */
  showNode(node) {
    this.leaveTree();
    const { model } = this;
    const { names, targets, directed, weights } = model.data;
    const own = model.memberships[node];
    /** @param {number} other @param {boolean} leaves @returns {HTMLElement} */
    const link = (other, leaves) => {
      const weight = leaves ? model.weight(node, other) : model.weight(other, node);
      return this.nodeRow(other, weights.length > 0 ? amount(weight) : "");
    };
    const leaving = new Set(targets[node]);
    const links = directed
      ? [
          ...list("Arcs to", targets[node], (other) => link(other, true)),
          ...list("Arcs from", model.sources[node], (other) => link(other, false)),
        ]
      : list("Links", model.neighbors(node), (other) => link(other, leaving.has(other)));
    this.show(node, [node, ...model.neighbors(node)], [
      element("h2", names[node]),
      element("p", `Degree ${amount(model.degrees[node])}${own.length ? "" : ", in no community"}`),
      ...list("Communities", own, (community) => this.communityRow(community)),
      ...this.payoffs(node),
      ...links,
    ]);
  }

  /** @param {number} node @returns {HTMLElement[]} */
  payoffs(node) {
    const { payoffs, levels, shown } = this.model.data;
    if (payoffs === null) return [];
    const heading = `Payoff in ${payoffs.game}`;
    if (this.model.level !== levels[shown]) {
      return [element("h3", heading), element("p", `Choose "${levels[shown].name}" to see it.`)];
    }
    const [parts, alternatives] = payoffs.nodes[node];
    return [
      ...list(heading, parts, ([phrase, value]) => row(payoffs.phrases[phrase], amount(value))),
      ...list("What its best other moves would change", alternatives, ([phrase, change]) => {
        const made = row(payoffs.phrases[phrase], (change > 0 ? "+" : "") + amount(change));
        made.classList.toggle("better", change > 0);
        return made;
      }),
    ];
  }

  /** @param {number | null} selected @param {number[] | null} lit @param {HTMLElement[]} details */
  show(selected, lit, details) {
    this.view.selected = selected;
    this.view.lit = lit && new Set(lit);
    this.view.redraw();
    const back = lit ? [row("\u2190 All communities", "", [], () => this.showAll())] : [];
    const signs = this.model.signed ? " Dashed red edges are negative." : "";
    byId("summary", HTMLElement).textContent = this.model.level.summary + signs;
    byId("matches", HTMLElement).replaceChildren();
    byId("details", HTMLElement).replaceChildren(...back, ...details);
  }
}

new Panel(JSON.parse(byId("data", HTMLScriptElement).text)).showAll();
