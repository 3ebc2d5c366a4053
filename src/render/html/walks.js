// The walks of path edges. Each is drawn by itself, as a chain from its first object to its last.

import { byId, counted, data, grouped, html } from "./common.js";
import { aboutLine, connectionList, memberList, openPanel } from "./details.js";
import { drawCanvas } from "./draw.js";
import { edgeEnds, hits } from "./model.js";

/** @import { Group, LinkRow, Model, PathRow, Walk } from "./types.js" */

/** How many walks a card shows at first, and how many more at each request. */
const WALKS_AT_A_TIME = 6;
/** The pixels that an object and the link after it usually need. */
const STEP_WIDTH = 240;

/** @param {PathRow} path @returns {Walk[]} */
export function unpackWalks([name, , ...walks]) {
  return walks.map(([steps, target, ...items]) => ({
    name,
    steps,
    target: data.objects[target],
    objects: items.filter((_, at) => at % 2 === 0).map((item) => data.objects[item]),
    links: items.filter((_, at) => at % 2 === 1).map((item) => data.links[item]),
  }));
}

/** The line that stands for a walk between its two ends. @param {Walk} walk @returns {LinkRow} */
export function asLink(walk) {
  return ["", counted(walk.steps, "step"), [], walk.objects[0][0], walk.target[0]];
}

/** A walk as a subgraph of its own, with a group for each of its objects. @param {Model} whole @param {Walk} walk @returns {Model} */
function walkModel(whole, walk) {
  const path = data.edgeNames[walk.name];
  const [source, target] = edgeEnds(path).map((vertex) => data.vertexNames.indexOf(vertex));
  const members = walk.objects.map((row, step) => {
    const end = step === 0 ? source : step === walk.steps ? target : undefined;
    const isEnd = end !== undefined && end >= 0;
    /** @type {Group} */
    const group = { name: isEnd ? end : data.vertexNames.indexOf(path), size: 1, members: [], step: isEnd ? undefined : step };
    group.members.push({ group, row, connections: [] });
    return group.members[0];
  });
  const connections = walk.links.map((row, step) => {
    const [here, next] = [members[step], members[step + 1]];
    const [from, to] = row[4] === next.row[0] ? [here, next] : [next, here];
    const connection = { name: walk.name, row, from, to };
    for (const end of [here, next]) end.connections.push(connection);
    return connection;
  });
  return { number: whole.number, groups: members.map(({ group }) => group), connections, walks: [], isChain: true };
}

/** A chain in pieces that fit the room for cards. Each starts with the object at which the last one ended. @param {Model} chain @returns {Model[]} */
function brokenIntoLines(chain) {
  const steps = chain.connections.length;
  const lines = Math.max(1, Math.ceil(steps / Math.max(1, Math.floor(byId("cards").clientWidth / STEP_WIDTH))));
  const start = (/** @type {number} */ line) => Math.ceil((line * steps) / lines);
  return Array.from({ length: lines }, (_, line) => ({
    ...chain,
    groups: chain.groups.slice(start(line), start(line + 1) + 1),
    connections: chain.connections.slice(start(line), start(line + 1)),
  }));
}

/** @param {Model} model @param {Walk} walk @param {string[]} words @returns {HTMLElement} */
function drawWalk(model, walk, words) {
  const title = `${data.edgeNames[walk.name]}: ${counted(walk.steps, "step")}`;
  const held = walk.links.length < walk.steps ? `the first ${grouped(walk.links.length)} are on this page` : "";
  const lines = brokenIntoLines(walkModel(model, walk)).map((line) => drawCanvas(line, title, words));
  return html("section", "walk", html("h3", "", title, html("span", "", held)), ...lines);
}

/** The walks of a subgraph, with those that the filter found first. @param {Model} model @param {string[]} words @returns {HTMLElement} */
export function drawWalks(model, words) {
  const scored = model.walks.map((walk) => ({ walk, score: [...walk.objects, ...walk.links].reduce((sum, row) => sum + hits(row, words), 0) }));
  scored.sort((one, other) => other.score - one.score);
  const list = html("div", "");
  const more = html("button", "");
  const grow = () => {
    const next = scored.slice(list.children.length, list.children.length + WALKS_AT_A_TIME);
    list.append(...next.map(({ walk }) => drawWalk(model, walk, words)));
    more.textContent = `Show more walks (${grouped(scored.length - list.children.length)} left)`;
    more.hidden = scored.length === list.children.length;
  };
  more.addEventListener("click", grow);
  grow();
  return html("div", "walks", list, more);
}

/** Whether its one walk shows all that a subgraph has. @param {Model} model @returns {boolean} */
export function isOneWalk(model) {
  const [walk] = model.walks;
  const isWhole = model.walks.length === 1 && walk.steps > 0 && walk.links.length === walk.steps;
  return isWhole && model.connections.length === 1 && model.groups.length <= 2 && model.groups.every(({ size }) => size === 1);
}

/** @param {Model} model @param {Walk} walk @param {HTMLElement | SVGElement} [chosen] */
export function showWalk(model, walk, chosen) {
  const chain = walkModel(model, walk);
  const about = aboutLine(model, data.edgeNames[walk.name], counted(walk.steps, "step"));
  const objects = memberList(chain, chain.groups.flatMap(({ members }) => members));
  const content = [about, html("h3", "", "Objects, in order"), objects, html("h3", "", "Links, in order"), connectionList(chain, chain.connections)];
  openPanel(`${walk.objects[0][1]} → ${walk.target[1]}`, content, chosen);
}
