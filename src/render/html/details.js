// The panel that shows an object, a link, or all members of a group.

import { byId, counted, data, folded, grouped, host, html, wordsOf } from "./common.js";
import { chip } from "./draw.js";
import { MOST_BOXES } from "./layout.js";
import { nounFor, searchText } from "./model.js";
import { showWalk } from "./walks.js";

/** @import { AttributeRow, Connection, Group, Member, Model } from "./types.js" */

const LIST_STEP = 100;

/** What was chosen in a card; it gets the focus back. @type {HTMLElement | SVGElement | undefined} */
let current;

/** The panel narrows the page; this keeps what was chosen at the same height. @param {boolean} isOpen */
function makeRoom(isOpen) {
  const top = () => current?.getBoundingClientRect().top ?? 0;
  const before = top();
  byId("details").hidden = !isOpen;
  document.body.classList.toggle("inspecting", isOpen);
  // The cards scroll by themselves in the explorer, and with the window on a page.
  for (const scroller of [byId("cards"), window]) scroller.scrollBy(0, top() - before);
}

/** @param {string} title @param {Node[]} content @param {HTMLElement | SVGElement | undefined} chosen */
export function openPanel(title, content, chosen) {
  if (chosen) {
    current?.classList.remove("chosen");
    current = chosen;
    chosen.classList.add("chosen");
  }
  const panel = byId("details");
  byId("details-title").textContent = title;
  byId("details-body").replaceChildren(...content);
  makeRoom(true);
  panel.scrollTop = 0;
  chosen?.scrollIntoView({ block: "nearest", inline: "nearest" });
  panel.focus();
}

export function closePanel() {
  const hadFocus = byId("details").contains(document.activeElement);
  makeRoom(false);
  current?.classList.remove("chosen");
  if (hadFocus) current?.focus();
  current = undefined;
}

export function setUpPanel() {
  byId("close").addEventListener("click", closePanel);
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented || byId("details").hidden) return;
    closePanel();
    event.preventDefault();
  });
}

/** @param {AttributeRow[]} attributes @param {string[]} [names] @returns {HTMLElement} */
export function attributeTable(attributes, names = data.attributeNames) {
  if (attributes.length === 0) return html("p", "about", "No attributes");
  const rows = attributes.map(([name, ...values]) =>
    html("tr", "", html("th", "", names[name]), html("td", "", ...values.map((value) => html("div", "", value)))),
  );
  return html("table", "", ...rows);
}

/**
 * A list that grows on request, with a search box of its own when it is long.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => {text: string, aside: string, search: string, open: () => void}} describe
 * @returns {HTMLElement}
 */
function longList(items, describe) {
  const entries = items.map(describe);
  const list = html("ul", "");
  const more = html("button", "");
  const search = /** @type {HTMLInputElement} */ (html("input", ""));
  Object.assign(search, { type: "search", placeholder: "Find in this list", ariaLabel: "Find in this list", hidden: items.length <= MOST_BOXES });
  let found = entries;
  const grow = () => {
    for (const entry of found.slice(list.children.length, list.children.length + LIST_STEP)) {
      const button = html("button", "", html("bdi", "", entry.text), html("bdi", "aside", entry.aside));
      button.addEventListener("click", entry.open);
      list.append(html("li", "", button));
    }
    more.textContent = `Show more (${grouped(found.length - list.children.length)} left)`;
    more.hidden = found.length <= list.children.length;
  };
  more.addEventListener("click", () => {
    const firstNew = list.children.length;
    grow();
    list.children[firstNew].querySelector("button")?.focus();
  });
  search.addEventListener("input", () => {
    const words = wordsOf(search.value);
    found = entries.filter((entry) => words.every((word) => entry.search.includes(word)));
    list.replaceChildren();
    grow();
  });
  grow();
  return html("div", "", search, list, more);
}

/** @param {Connection} connection @returns {[from: string, to: string]} */
function endLabels({ from, to, row }) {
  return [from?.row[1] ?? `#${row[3]}`, to?.row[1] ?? `#${row[4]}`];
}

/** @param {Model} model @param {Connection[]} connections @param {Member} [seenFrom] @returns {HTMLElement} */
export function connectionList(model, connections, seenFrom) {
  return longList(connections, (connection) => {
    const [from, to] = endLabels(connection);
    const text = !seenFrom ? `${from} → ${to}` : connection.from === seenFrom ? `→ ${to}` : `← ${from}`;
    const search = `${folded(text)}\n${searchText(connection.row)}`;
    return { text, aside: connection.row[1], search, open: () => showConnections(model, [connection]) };
  });
}

/** @param {Model} model @param {Member[]} members @returns {HTMLElement} */
export function memberList(model, members) {
  return longList(members, (member) => ({
    text: member.row[1],
    aside: `#${member.row[0]}`,
    search: searchText(member.row),
    open: () => showMember(model, member),
  }));
}

/** @param {Model} model @param {...(Node | string)} facts @returns {HTMLElement} */
export function aboutLine(model, ...facts) {
  return html("p", "about", ...[...facts, `subgraph ${grouped(model.number)}`].map((fact) => html("span", "", fact)));
}

/** @param {Model} model @param {Member} member @param {SVGElement} [chosen] */
export function showMember(model, member, chosen) {
  const [id, label, attributes] = member.row;
  const names = model.groups.filter((group) => group.members.some(({ row }) => row === member.row));
  const content = [aboutLine(model, ...[...new Set(names.map(({ name }) => name))].map(chip), `object #${id}`), attributeTable(attributes)];
  if (host.neighbours) content.push(host.neighbours(id));
  if (member.connections.length > 0) {
    const heading = counted(member.connections.length, nounFor(member.connections)) + (host.neighbours ? " in this subgraph" : "");
    content.push(html("h3", "", heading), connectionList(model, member.connections, member));
  }
  openPanel(label, content, chosen);
}

/** @param {Model} model @param {Group} group @param {SVGElement} chosen */
export function showGroup(model, group, chosen) {
  const held = group.members.length < group.size ? [`the first ${grouped(group.members.length)} are on this page`] : [];
  openPanel(counted(group.size, "object"), [aboutLine(model, chip(group.name), ...held), memberList(model, group.members)], chosen);
}

/** @param {Model} model @param {Connection[]} connections @param {HTMLElement | SVGElement} [chosen] */
export function showConnections(model, connections, chosen) {
  if (connections.length !== 1) {
    openPanel(counted(connections.length, nounFor(connections)), [aboutLine(model), connectionList(model, connections)], chosen);
    return;
  }
  const [connection] = connections;
  if (connection.walk) {
    showWalk(model, connection.walk, chosen);
    return;
  }
  const ends = [...new Set([connection.from ?? [], connection.to ?? []].flat())];
  const content = [aboutLine(model, data.edgeNames[connection.name], `link #${connection.row[0]}`), attributeTable(connection.row[2])];
  if (ends.length > 0) content.push(html("h3", "", "Ends"), memberList(model, ends));
  openPanel(endLabels(connection).join(" → "), content, chosen);
}
