// Decides whether a save state is of a cart's program, and which of its variables is which.
// docs/save-states.md gives the rules, and console/src/machine/saving.rs is the desktop's copy.

import { DEFAULT_STEM } from '../../../player/console/constants.js'
import type { SaveState } from './save-state.js'
import { Pair } from './state-carry.js'
import {
  type CartTable,
  endOf,
  type Entry,
  fitsBase,
  isHeap,
  isNamed,
  isNamedPort,
  isPort,
  isPrograms,
  keyOf,
  type Table,
} from './state-table.js'

/** What a cart knows of itself. */
export interface Target {
  identity: number
  game: string
  table: CartTable
}

/** How to load a state that other code has saved. */
export interface Match {
  pairs: Pair[]
  /** Whether the pairs set everything. */
  isWhole: boolean
  changed: string[]
}

type Sources = (Entry | undefined)[]

/** Throws the reason for a refusal. Gives undefined if the state's bytes can be taken as they are. */
export function matchState(state: SaveState, { identity, game, table }: Target): Match | undefined {
  const refusal = (more = '') =>
    new Error(`the save state is from another cart${state.game && `, built from ${state.game}`}${more}`)
  const saved = state.table
  const named = saved && isNamed(saved) && isNamed(table) ? saved : undefined
  if (named && heapsOf(named) !== heapsOf(table)) {
    throw new Error(
      "the save state's heap is laid out for another version of the program, so none of it can be used",
    )
  }
  if (state.cart === identity && !(named && hasSwappedNames(named, table))) return undefined
  const isSameName = isSameSource(state.game, game)
  if (named) {
    if (!isSameProgram(named, table, isSameName)) throw refusal()
    const match = pairUp(state, byName(named, table), table)
    const kept = new Set(table.entries.map(keyOf))
    const gone = named.entries.filter((entry) => isPrograms(entry) && !kept.has(keyOf(entry)))
    return { ...match, changed: [...match.changed, ...gone.map(keyOf)].sort() }
  }
  // A cart of 0.1.0 would have had the same checksum, had it been built from the same source.
  if (!table.roster) throw refusal()
  if (saved?.roster === table.roster) return pairUp(state, byPlace(saved.entries, table), table)
  if (saved?.roster) {
    throw new Error(
      'the save state is from another cart with other variables, and a stripped cart has no names to match them by',
    )
  }
  // 0.1.0 compiled no program that has a heap.
  if (table.entries.some(isHeap) || !fitsBase(table, state.memory)) throw refusal()
  if (!isSameName) {
    throw refusal(
      '; if this is the same source under a new name, load the state under the old name and save it again',
    )
  }
  const entries = table.base.runs.map((run) => ({ ...run, name: '', baseBit: run.bit }))
  return pairUp(state, byPlace(entries, table), table)
}

function pairUp({ memory }: SaveState, sources: Sources, table: Table): Match {
  const match: Match = { pairs: [], isWhole: true, changed: [] }
  table.entries.forEach((entry, at) => {
    const source = sources[at]
    // What a pixel's bits mean depends on how many there are.
    const isUsable =
      source && endOf(source) <= 8 * memory.length && (source.type === entry.type || !isPort(entry))
    const pair = isUsable ? Pair.of(source, entry) : undefined
    const fits = pair?.fits(memory)
    if (pair && fits) match.pairs.push(pair)
    if (fits && !pair?.isResized) return
    match.isWhole = false
    if (isPrograms(entry) && entry.name) match.changed.push(keyOf(entry))
  })
  match.changed.sort()
  return match
}

function byName(saved: Table, table: Table): Sources {
  const keys = new Map(saved.entries.map((entry) => [keyOf(entry), entry]))
  let position = -1
  return table.entries.map((entry) => {
    const found = keys.get(keyOf(entry))
    if (isPrograms(entry) || isNamedPort(entry)) return found
    // A cart of 0.1.0 knows its lib's variables only by their positions, as all carts know their fixed ports.
    position++
    return found ?? keys.get(`@${position}`)
  })
}

function byPlace(saved: Entry[], table: Table): Sources {
  // An empty array shares its place with what follows it.
  const place = ({ baseBit, length }: Entry) => `${baseBit} ${!length}`
  const places = new Map(saved.map((entry) => [place(entry), entry]))
  return table.entries.map((entry) => {
    // It is in no base layout, and even a stripped cart has its name.
    if (isNamedPort(entry)) return saved.find(({ name }) => name === entry.name)
    return entry.baseBit === undefined ? undefined : places.get(place(entry))
  })
}

/** A heap's name has a checksum of its layout. */
function heapsOf({ entries }: Table): string {
  return JSON.stringify(Array.from(entries.filter(isHeap), ({ name, length }) => `${name} ${length}`).sort())
}

/** Whether two files' names may be of one source. One that was stripped away or never given says nothing. */
function isSameSource(...names: [string, string]): boolean {
  const stems = names.map((name) => name.split('.')[0])
  return stems[0] === stems[1] || stems.some((stem) => !stem || stem === DEFAULT_STEM)
}

/** Whether two sets of variables are alike enough for one program to be an edit of the other. */
function isSameProgram(saved: Table, table: Table, isSameName: boolean): boolean {
  const roots = ({ entries }: Table) =>
    new Set(entries.filter(isPrograms).map(({ name }) => name.split(/[.[]/)[0]))
  const [before, now] = [roots(saved), roots(table)]
  const shared = [...before].filter((name) => now.has(name)).length
  const [fewer, more] = [Math.min(before.size, now.size), Math.max(before.size, now.size)]
  return 2 * shared > more || (isSameName && (!more || (shared > 0 && 2 * shared >= fewer)))
}

/** Whether the same names are in other places. Editing `a++` to `b++` may change nothing else in a cart. */
function hasSwappedNames(saved: Table, table: Table): boolean {
  const names = ({ entries }: Table) => entries.map(({ name }) => name)
  const [before, now] = [names(saved), names(table)]
  const isSame = () => JSON.stringify(before) === JSON.stringify(now)
  if (isSame()) return false
  before.sort()
  now.sort()
  return isSame()
}
