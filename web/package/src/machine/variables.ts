// Variables by name. A cart lists each number of a record alone, as `foes[8].x`; this puts them together again.

import { PATH_LIMIT } from '../../../player/console/constants.js'
import type { Names } from '../../../player/console/debug-info.js'
import { type Elements, type Engine, isFloat, isHandle } from '../../../player/console/engine.js'

/** A variable's value: a number, an array or a record. */
export type Variable = number | Variable[] | { [field: string]: Variable }

type Shape =
  | { is: 'number'; elements: Elements; type: number }
  | { is: 'array'; length: number; item: Shape }
  | { is: 'record'; fields: Map<string, Shape> }

/** A part of a variable. `element` is the indexes on the way to it, as one number. */
interface Part {
  shape: Shape
  element: number
}

/** A field's name, or an index. */
type Step = string | number

/** Splits `foes[8].x`. */
function steps(path: string): Step[] | undefined {
  const found: Step[] = []
  for (const part of path.split('.')) {
    const [name, ...indexes] = part.split('[')
    if (!indexes.every((index) => /^\d+]$/.test(index)) || found.length + indexes.length >= PATH_LIMIT) return
    found.push(name!, ...indexes.map((index) => parseInt(index)))
  }
  return found
}

/** Whether a path's lengths multiply to an entry's length, with no huge array of empty ones. */
function fits(path: Step[], length: number): boolean {
  let product = 1
  const limit = Math.max(length, 256)
  return path.every((step) => typeof step === 'string' || (product *= step) <= limit) && product === length
}

/** Adds a number to a shape, unless its path contradicts an earlier one. */
function add(shape: Shape | undefined, [step, ...rest]: Step[], leaf: Shape): Shape {
  if (step === undefined) return shape ?? leaf
  if (typeof step === 'number') {
    if (!shape) return { is: 'array', length: step, item: add(undefined, rest, leaf) }
    if (shape.is === 'array' && shape.length === step) add(shape.item, rest, leaf)
    return shape
  }
  shape ??= { is: 'record', fields: new Map() }
  if (shape.is === 'record') shape.fields.set(step, add(shape.fields.get(step), rest, leaf))
  return shape
}

function child({ shape, element }: Part, step: Step): Part | undefined {
  if (typeof step === 'string') {
    const field = shape.is === 'record' && shape.fields.get(step)
    return field ? { shape: field, element } : undefined
  }
  if (shape.is !== 'array' || step >= shape.length) return undefined
  return { shape: shape.item, element: element * shape.length + step }
}

function read(part: Part): Variable {
  const { shape } = part
  if (shape.is === 'number') return shape.elements[part.element]!
  if (shape.is === 'array')
    return Array.from({ length: shape.length }, (_, index) => read(child(part, index)!))
  return Object.fromEntries([...shape.fields.keys()].map((name) => [name, read(child(part, name)!)]))
}

/** @internal */
export class Variables {
  private readonly root: Shape = { is: 'record', fields: new Map() }

  constructor(
    private readonly engine: Engine,
    names: Names,
  ) {
    const seen = new Set<unknown>()
    for (const { path, table, index } of names.variables) {
      const place = engine.layout[table][index]
      const split = steps(path)
      if (!place || !split || !fits(split, place.length) || seen.has(place)) continue
      if (place.length && place.address >= engine.layout.constants) continue
      seen.add(place)
      add(this.root, split, { is: 'number', elements: engine.view(place), type: place.type })
    }
  }

  all(): Record<string, Variable> {
    return read({ shape: this.root, element: 0 }) as Record<string, Variable>
  }

  get(path: string): Variable {
    return read(this.find(path))
  }

  set(path: string, value: unknown): void {
    const part = this.find(path)
    // The first pass only checks, so that a refusal changes nothing.
    this.write(part, path, value, false)
    this.write(part, path, value, true)
  }

  private find(path: string): Part {
    const root = { shape: this.root, element: 0 }
    const part = steps(path)?.reduce<Part | undefined>((part, step) => part && child(part, step), root)
    if (!part) throw new RangeError(`the script has no variable \`${path}\``)
    return part
  }

  private write(part: Part, path: string, value: unknown, isChecked: boolean): void {
    const { shape } = part
    if (shape.is === 'number') {
      const isNumber = typeof value === 'number' || typeof value === 'boolean'
      if (!isNumber || isHandle(shape.type) || !(isFloat(shape.type) || isFinite(+value))) {
        throw new TypeError(
          `\`${path}\` cannot hold ${typeof value === 'number' ? value : `this ${typeof value}`}`,
        )
      }
      if (isChecked) this.engine.store(shape.elements, shape.type, part.element, +value)
      return
    }
    if (typeof value !== 'object' || !value)
      throw new TypeError(`\`${path}\` is ${shape.is === 'array' ? 'an' : 'a'} ${shape.is}`)
    if (shape.is === 'array' && (value as unknown[]).length !== shape.length) {
      throw new RangeError(`\`${path}\` has ${shape.length} elements`)
    }
    const entries = shape.is === 'array' ? Array.from(value as unknown[]).entries() : Object.entries(value)
    for (const [step, inner] of entries) {
      const innerPath = typeof step === 'number' ? `${path}[${step}]` : `${path}.${step}`
      this.write(child(part, step) ?? this.find(innerPath), innerPath, inner, isChecked)
    }
  }
}
