import { type Elements, type Engine, isHandle, type Place } from './engine.js'

/** An array that a script hands to a host function. It is live, and good until that function returns. */
export class ScriptArray implements Iterable<number> {
  readonly length: number
  private readonly elements: Elements

  /** @internal */
  constructor(
    private readonly engine: Engine,
    private readonly place: Place,
  ) {
    this.length = place.length
    this.elements = engine.view(place)
  }

  /** An element, or `undefined` outside the array. */
  get(index: number): number | undefined {
    return this.elements[index]
  }

  /** Stores an element as the script would, wrapped to its type. */
  set(index: number, value: number | boolean): void {
    const { engine, place } = this
    if (place.address >= engine.layout.constants || isHandle(place.type)) {
      throw new TypeError('the array is read-only')
    }
    if (this.get(index) === undefined) throw new RangeError(`${index} is outside an array of ${this.length}`)
    if (!engine.store(this.elements, place.type, index, Number(value))) {
      throw new TypeError(`an integer cannot hold ${value}`)
    }
  }

  [Symbol.iterator](): Iterator<number> {
    return this.elements.values()
  }

  /** The elements with commas between them, as for any array. */
  toString(): string {
    return this.elements.join()
  }
}
