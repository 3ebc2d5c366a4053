// Choosing the values that a table shows, sorts by or compares.

import { isEdge } from "./draft.js";
import { Refused, properName } from "./names.js";
import { pick } from "./picker.js";
import { attributesOf, sortOf } from "./schema.js";

/** @import {Draft, Item} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Anchor, Choice} from "./picker.js" */
/** @import {Data} from "./types.js" */

/** @typedef {(draft: Draft) => Data} Value Makes an expression. It may first have to name the element that it is about. */

/** @param {string} name @param {Data} [operand] @param {boolean} [distinct] */
export const call = (name, operand, distinct) => ({ call: { function: name, operands: operand ? [operand] : [], distinct } });

/** What an element is called in a menu. @param {Item} item */
export const titleOf = (item) => item.name.replace(/^_/, "");

/** @param {Item} item @param {(name: string) => Data} make @returns {Value} */
export function about(item, make) {
  return (draft) => {
    const own = draft.named(draft.renamed.get(item.name) ?? item.name);
    if (!own) throw new Refused(`The query no longer has \`${item.name}\`.`);
    return make(properName(draft, own));
  };
}

/** The elements that an answer has, which leaves out the negated ones. The selected come first. @param {Editor} editor @returns {Item[]} */
export function shownItems({ store }) {
  const [{ items, selected }, { sketch }] = [store.draft(), store.picture];
  const negated = [...(sketch?.vertices ?? []), ...(sketch?.edges ?? [])].filter(({ role }) => role === "negated").map(({ name }) => name);
  const rank = (/** @type {Item} */ item) => (selected.includes(item) ? 0 : isEdge(item) ? 2 : 1);
  return items.filter(({ name }) => !negated.includes(name)).sort((a, b) => rank(a) - rank(b));
}

/** The attributes of an element, and how many of it there are. @param {Editor} editor @param {Item} item @returns {Choice<Value>[]} */
export function valuesOf({ info }, item) {
  const group = titleOf(item);
  const count = { label: `count(${group})`, detail: "how many", group, value: about(item, (name) => call("count", { name })) };
  if (item.steps) return [{ label: `hops(${group})`, detail: "its length", group, value: about(item, (hops) => ({ hops })) }, count];
  const attributes = attributesOf(info, item).map((own) => {
    const value = about(item, (element) => ({ attribute: { element, name: own.name } }));
    return { label: `${group}.${own.name}`, detail: sortOf(own), group, value };
  });
  return [...attributes, count];
}

/** @param {Editor} editor @param {Anchor} anchor */
export async function pickColumn(editor, anchor) {
  /** @type {Choice<Value>[]} */
  const choices = shownItems(editor).flatMap((item) => {
    const values = valuesOf(editor, item).map((choice) => ({
      ...choice,
      value: (/** @type {Draft} */ draft) => ({ value: choice.value(draft) }),
    }));
    const all = {
      label: `${titleOf(item)}.*`,
      detail: "every attribute",
      group: titleOf(item),
      value: about(item, (name) => ({ all: name })),
    };
    return item.steps ? values : [...values, all];
  });
  choices.push({ label: "count(*)", detail: "how many matches", group: "all", value: () => ({ value: call("count") }) });
  const column = await pick(anchor, { title: "Add a column", choices });
  if (!column) return;
  await editor.store.edit((draft) => {
    draft.add("return", column(draft));
    draft.select = [];
  });
}
