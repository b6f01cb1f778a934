// The page's data. This file, view.js and panel.js are joined into one script, in that order.
/* exported Model */
"use strict";

/**
 * @typedef {object} About
 * @property {string} label A few words that say what a community is.
 * @property {[name: string, value: string][]} facts
 *
 * @typedef {object} Part A community of the tree.
 * @property {?number} parent
 * @property {boolean} chosen
 * @property {number[]} members
 * @property {About} about
 *
 * @typedef {object} Level
 * @property {string} name
 * @property {string} summary
 * @property {number[][]} members Each community's nodes.
 * @property {string[]} colors Each community's colour.
 * @property {number[]} representatives The member after which each community is named.
 * @property {About[]} about
 *
 * @typedef {[phrase: number, value: number][]} Amounts
 *
 * @typedef {object} Data
 * @property {string[]} names
 * @property {number[]} places x and y of each node in turn. Neighbours are about 100 apart.
 * @property {number[]} squares The nodes on the second side of a bipartite graph.
 * @property {boolean} directed
 * @property {number[][]} targets The far end of each edge, listed under its first node.
 * @property {number[]} weights In the order of `targets`, or empty if all are 1.
 * @property {Level[]} levels
 * @property {number} shown The level to start on, and the one that the payoffs are for.
 * @property {Part[]} tree A parent comes before its children. It may be empty.
 * @property {string[]} palette
 * @property {?{game: string, phrases: string[], nodes: [Amounts, Amounts][]}} payoffs
 *   Each node's parts, then its alternatives.
 */

/** The graph, with every edge listed at both ends. */
class Model {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.squares = new Set(data.squares);
    /** @type {number[][]} */
    this.sources = data.names.map(() => []);
    this.firstEdge = new Uint32Array(data.names.length);
    this.degrees = new Float64Array(data.names.length);
    this.signed = data.weights.some((weight) => weight < 0);
    let edge = 0;
    data.targets.forEach((targets, from) => {
      this.firstEdge[from] = edge;
      for (const to of targets) {
        const weight = data.weights[edge++] ?? 1;
        if (to !== from) this.sources[to].push(from);
        this.degrees[from] += Math.abs(weight);
        this.degrees[to] += Math.abs(weight);
      }
    });
    this.byDegree = [...data.names.keys()].sort((a, b) => this.degrees[b] - this.degrees[a]);
    this.level = data.levels[data.shown];
    /** @type {number[][]} */
    this.memberships = [];
    /** @type {{members: number[][], colors: string[]}} What the nodes are coloured by. */
    this.painted = this.level;
    /** @type {number[][]} */
    this.children = data.tree.map(() => []);
    data.tree.forEach(({ parent }, part) => parent !== null && this.children[parent].push(part));
    this.choose(data.shown);
  }

  /** @param {number} index */
  choose(index) {
    this.level = this.data.levels[index];
    this.paint(this.level);
  }

  /** @param {number[]} parts Colours these communities of the tree, and no other node. */
  paintParts(parts) {
    const { tree, palette } = this.data;
    const colors = parts.map((_, place) => palette[place % palette.length]);
    this.paint({ members: parts.map((part) => tree[part].members), colors });
  }

  /** @param {{members: number[][], colors: string[]}} groups */
  paint(groups) {
    this.painted = groups;
    this.memberships = this.data.names.map(() => []);
    groups.members.forEach((members, community) => {
      for (const node of members) this.memberships[node].push(community);
    });
  }

  /** @param {number} node @returns {number[]} */
  neighbors(node) {
    return this.data.targets[node].concat(this.sources[node]);
  }

  /** @param {number} from @param {number} to @returns {number} */
  weight(from, to) {
    return this.data.weights[this.firstEdge[from] + this.data.targets[from].indexOf(to)] ?? 1;
  }

  /**
   * Visits each edge that is listed under a node, then each that reaches it from a wanted node.
   * @param {number} node
   * @param {(other: number) => boolean} wanted
   * @param {(other: number, negative: boolean) => void} visit
   */
  forEachEdge(node, wanted, visit) {
    const { targets, weights } = this.data;
    targets[node].forEach((other, index) => visit(other, weights[this.firstEdge[node] + index] < 0));
    for (const other of this.sources[node].filter(wanted)) {
      visit(other, this.signed && this.weight(other, node) < 0);
    }
  }

  /** @param {number} node @returns {string[]} */
  colors(node) {
    const colors = this.memberships[node].map((community) => this.painted.colors[community]);
    return colors.length > 0 ? colors : ["#bbbbbb"];
  }
}
