// The data that about.rs, data.rs and rows.rs write, and the shapes that these scripts pass to each other.

/**
 * @typedef {[name: number, ...values: string[]]} AttributeRow
 * @typedef {[id: string, label: string, attributes: AttributeRow[]]} ObjectRow
 * @typedef {[id: string, label: string, attributes: AttributeRow[], from: string, to: string]} LinkRow
 * @typedef {[name: number, size: number, ...items: number[]]} GroupRow
 * @typedef {[steps: number, target: number, ...objectsAndLinksInTurn: number[]]} WalkRow
 * @typedef {[name: number, size: number, ...walks: WalkRow[]]} PathRow
 * @typedef {[vertices: GroupRow[], edges: GroupRow[], paths: PathRow[]]} SubgraphRow
 *
 * @typedef {string | {number: string} | {id: string, label: string}} Entry
 * @typedef {null | Entry | {list: Entry[], length: number, isWalk: boolean}} TableCell
 * @typedef {(string | number | bigint)[]} SortKey
 *
 * @typedef {object} TableData
 * @property {string[]} columns
 * @property {boolean[]} objectColumns Whether the items of each column are objects, and not links.
 * @property {TableCell[][]} rows
 *
 * @typedef {object} Answer What viewer.js shows: subgraphs, or the rows of a table.
 * @property {string} noun
 * @property {number} held How many the page holds.
 * @property {number} pageSize
 * @property {HTMLElement[]} legend
 * @property {(words: string[]) => number[]} find The positions of those that hold every word, in the order to show.
 * @property {(shown: number[], words: string[]) => HTMLElement[]} draw
 * @property {() => void} focus
 *
 * @typedef {object} Host
 * @property {(id: string) => HTMLElement} [neighbours] More for the panel of an object.
 * @property {(id: string, label: string, chosen: HTMLElement) => void} [openObject] For a click on an object in a table.
 *
 * @typedef {object} About
 * @property {string} title
 * @property {string | null} query
 * @property {string | null} drawing
 * @property {string | null} sql
 * @property {string[]} notes
 * @property {[edge: string, source: string, target: string][]} ends
 * @property {number} total
 * @property {number} skipped How many come before those that are held.
 * @property {boolean} more Whether any come after them.
 * @property {boolean} limited
 * @property {string} whole
 *
 * @typedef {object} Data
 * @property {About} about
 * @property {string[]} vertexNames
 * @property {string[]} edgeNames
 * @property {string[]} attributeNames
 * @property {ObjectRow[]} objects
 * @property {LinkRow[]} links
 * @property {SubgraphRow[]} subgraphs
 *
 * @typedef {object} Group The objects of one name in one subgraph.
 * @property {number} name
 * @property {number} size May be more than the page holds.
 * @property {Member[]} members
 * @property {number} [step] In the drawing of a walk, how far along it is.
 *
 * @typedef {object} Member An object under one name.
 * @property {Group} group
 * @property {ObjectRow} row
 * @property {Connection[]} connections
 *
 * @typedef {object} Connection A link under one name. An end is missing if the page does not hold it.
 * @property {number} name
 * @property {LinkRow} row
 * @property {Member | undefined} from
 * @property {Member | undefined} to
 * @property {Walk} [walk] Set if it stands for a whole walk, and not for one link.
 *
 * @typedef {object} Walk
 * @property {number} name
 * @property {number} steps May be more than the page holds.
 * @property {ObjectRow} target
 * @property {ObjectRow[]} objects
 * @property {LinkRow[]} links
 *
 * @typedef {object} Model One subgraph, unpacked.
 * @property {number} number
 * @property {Group[]} groups
 * @property {Walk[]} walks
 * @property {boolean} [isChain] Whether it is one walk, whose groups stand in a row.
 * @property {Connection[]} connections
 *
 * @typedef {object} Box A drawn member; without one, it stands for the rest of its group.
 * @property {Group} group
 * @property {Member | undefined} member
 * @property {string} text
 * @property {number} column
 * @property {number} x Its left edge.
 * @property {number} y Its middle.
 * @property {number} width
 *
 * @typedef {object} Wire The links between two boxes. `left` is never in a later column than `right`.
 * @property {Box} left
 * @property {Box} right
 * @property {Connection[]} connections
 * @property {boolean} rightward Whether some link goes from `left` to `right`.
 * @property {boolean} leftward
 * @property {string} text
 * @property {"left" | "right" | undefined} textAt The end that carries the text.
 * @property {{start: number, left: number, right: number}} level How far it runs level from each end, and where a text on the left may start.
 * @property {{left: number, right: number}} shift How far below the middle of each box it ends.
 *
 * @typedef {object} Layout
 * @property {Box[]} boxes
 * @property {Wire[]} wires
 * @property {number} width
 * @property {number} height
 */

export {};
