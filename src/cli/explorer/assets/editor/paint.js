// Paints a scene in the notation of `qgraph draw`, with the marks that an editor adds.

import { svg } from "../dom.js";
import { boxId, elementId } from "./draft.js";
import { BADGE_HEIGHT, LINE, STACK, around, badgeOf, centreOf, grown, heading, plus, scopesAround, turned } from "./geometry.js";

/** @import {Badge, Edge, Label, Point, Problem, Rect, Sketch, Vertex} from "./types.js" */
/** @import {Route, Scene} from "./scene.js" */

/** @typedef {{selection: string[], cursor: string | null, target: string | null, problems: Problem[]}} Marks */

/** @param {Rect} rect @param {number} radius @param {string} className */
export function rectangle({ left, top, right, bottom }, radius, className) {
  return svg("rect", { class: className, x: left, y: top, width: right - left, height: bottom - top, rx: radius });
}

/** @param {Point[]} points @param {string} className */
export function line(points, className) {
  return svg("path", { class: className, d: `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}` });
}

/** @param {Point} centre @param {Label} label */
function block({ x, y }, label) {
  return label.map((runs, index) => {
    const spans = runs.map(([style, text]) => svg("tspan", { class: `is-${style}` }, text));
    return svg("text", { x, y: y + (index - (label.length - 1) / 2) * LINE + 4.5 }, ...spans);
  });
}

/** @param {Rect} rect @param {Badge} own */
function badge(rect, { text }) {
  return [rectangle(rect, 5, "badge"), ...block(centreOf(rect), [[["annotation", text]]])];
}

/** @param {Point} at @param {Problem | undefined} problem */
function flag({ x, y }, problem) {
  return problem && svg("g", { class: "flag" }, svg("circle", { cx: x, cy: y, r: 8 }), svg("text", { x, y: y + 4.2 }, "!"));
}

/** @param {Label} label @param {string} role */
function words(label, role) {
  return [...label.map((runs) => runs.map(([, text]) => text).join("")), role === "required" ? "" : role].filter(Boolean).join(" ");
}

/**
 * What a screen reader says for each part that can be selected, in the order that the arrow keys visit them.
 * @param {Sketch | null} sketch
 */
export function descriptions(sketch) {
  if (!sketch) return new Map();
  const { vertices, edges, frames } = sketch;
  /** @type {Map<string, string>} */
  const said = new Map();
  for (const [index, vertex] of vertices.entries()) {
    for (const edge of edges.filter(({ source, target, role }) => Math.max(source, target) === index && role !== "added")) {
      const [from, to] = [vertices[edge.source].name, vertices[edge.target].name];
      const ends = edge.isDirected ? `from ${from} to ${to}` : `between ${from} and ${to}`;
      said.set(elementId(edge.name), `${edge.isPath ? "Path" : "Edge"} ${ends} ${words(edge.label, edge.role)}`.trim());
    }
    if (vertex.isFiller || vertex.role === "added") continue;
    const label = [...vertex.label, ...(vertex.badge ? [[/** @type {[string, string]} */ (["", vertex.badge.text])]] : [])];
    said.set(elementId(vertex.name), `Vertex ${words(label, vertex.role) || vertex.name}`);
  }
  for (const [index, frame] of frames.entries()) {
    const members = vertices.filter(({ scope }) => scopesAround(sketch, scope).includes(index)).map(({ name }) => name);
    said.set(boxId(index), `Box ${words([[["", frame.badge.text]]], frame.role)} around ${members.join(", ")}`);
  }
  return said;
}

/** @param {Vertex} vertex @param {Point} centre @param {Problem | undefined} problem */
function vertexShapes(vertex, centre, problem) {
  const [outline, annotation] = [around(centre, vertex), badgeOf(vertex, centre)];
  const stack = vertex.isStacked ? STACK : 0;
  const { x, y } = { x: centre.x, y: outline.bottom + stack + 5 };
  const handle = [
    svg("title", {}, "Drag or click to add an edge"),
    svg("circle", { cx: x, cy: y, r: 10 }),
    svg("path", { d: `M${x - 4.5} ${y}h9M${x} ${y - 4.5}v9` }),
  ];
  return [
    rectangle(grown({ ...outline, right: outline.right + stack, bottom: outline.bottom + stack }, 5), vertex.radius + 5, "halo"),
    vertex.isStacked && rectangle(around(plus(centre, { x: STACK, y: STACK }), vertex), vertex.radius, "wash behind"),
    rectangle(outline, vertex.radius, "wash"),
    ...block(centre, vertex.label),
    ...(annotation && vertex.badge ? badge(annotation, vertex.badge) : []),
    flag({ x: outline.left + 5, y: outline.top + 3 }, problem),
    vertex.role !== "added" && svg("g", { class: "handle" }, ...handle),
  ];
}

/** @param {Edge} edge @param {Route} route @param {Problem | undefined} problem */
function edgeShapes(edge, { points, label, middle }, problem) {
  const tip = points[points.length - 1];
  const [way, size] = [heading(points[points.length - 3], tip), edge.isPath ? 1.4 : 1];
  const corner = (/** @type {number} */ side) => plus(plus(tip, way, -10 * size), turned(way), side * size);
  const arm = (/** @type {number} */ y) => line([plus(middle, { x: -4.5, y: -y }), plus(middle, { x: 4.5, y })], "cross");
  const shaft = edge.isDirected
    ? [...points.slice(0, -1).filter((at) => Math.hypot(at.x - tip.x, at.y - tip.y) > 9 * size), corner(0)]
    : points;
  return [
    line(points, "halo"),
    rectangle(grown(label, edge.label.length > 0 ? 3 : 0), 5, "pad"),
    line(shaft, edge.isPath ? "stroke double" : "stroke"),
    edge.isPath && line(shaft, "gap"),
    edge.isDirected && line([tip, corner(4.5), corner(-4.5), tip], "head"),
    ...(edge.isStruck ? [arm(4.5), arm(-4.5)] : []),
    ...block(centreOf(label), edge.label),
    flag(points[7], problem),
  ];
}

/** @param {Sketch | null} sketch @param {Scene} scene @param {Marks} marks @returns {SVGElement[]} */
export function paint(sketch, scene, { selection, cursor, target, problems }) {
  if (!sketch) return [];
  const said = descriptions(sketch);
  const order = [...said.keys()];
  const problemOf = (/** @type {string} */ name) => problems.find(({ elements }) => elements.includes(name));
  /** @param {string} kind @param {string} role @param {string} id @param {import("../dom.js").Child[]} shapes @param {Problem} [problem] */
  const part = (kind, role, id, shapes, problem) => {
    const trouble = problem && (problem.isFault ? "has-fault" : "has-warning");
    const classes = [kind, role, trouble, id === cursor && "is-cursor", id === target && "is-target"].filter(Boolean).join(" ");
    const label = problem ? `${said.get(id)}. ${problem.isFault ? "Fault" : "Warning"}: ${problem.message}` : said.get(id);
    const option = {
      id: `editor-part-${order.indexOf(id)}`,
      role: "option",
      "aria-label": label,
      "aria-selected": String(selection.includes(id)),
    };
    const tooltip = problem && svg("title", {}, problem.message);
    return svg("g", { class: classes, "data-id": id, ...(said.has(id) ? option : { "aria-hidden": "true" }) }, tooltip, ...shapes);
  };
  const frames = sketch.frames.map((frame, index) => {
    const rect = scene.frames[index];
    const corner = {
      left: rect.right - 7 - frame.badge.width,
      top: rect.bottom - 7 - BADGE_HEIGHT,
      right: rect.right - 7,
      bottom: rect.bottom - 7,
    };
    return part("frame", frame.role, boxId(index), [rectangle(rect, 8, "halo"), rectangle(rect, 8, "area"), ...badge(corner, frame.badge)]);
  });
  const edges = sketch.edges.map((edge, index) => {
    const problem = problemOf(edge.name);
    return part("edge", edge.role, elementId(edge.name), edgeShapes(edge, scene.routes[index], problem), problem);
  });
  const vertices = sketch.vertices.flatMap((vertex, index) => {
    const problem = problemOf(vertex.name);
    return vertex.isFiller
      ? []
      : [part("vertex", vertex.role, elementId(vertex.name), vertexShapes(vertex, scene.centres[index], problem), problem)];
  });
  if (!scene.footer) return [...frames, ...edges, ...vertices];
  const clauses = block(
    centreOf(scene.footer),
    sketch.footer.map((text) => [["condition", text]]),
  );
  return [
    ...frames,
    ...edges,
    ...vertices,
    svg("g", { class: "clauses", "aria-hidden": "true" }, rectangle(scene.footer, 8, "pad"), ...clauses),
  ];
}
