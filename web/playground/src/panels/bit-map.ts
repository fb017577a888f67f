import type { VariableReport } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import { HUES, sharpContext, themeColor } from '../page.js'
import { bitAt } from '../run/variables.js'

/** Past this, the map shows only the start of memory. */
const MOST_BITS = 32_768
/** The room between two bytes, in bits' widths. */
const BYTE_GAP = 0.6

/** Memory drawn bit by bit: each variable in its colour, solid where a bit is 1. */
export class BitMap {
  readonly canvas = element('canvas', { role: 'img', 'aria-label': 'Map of memory, bit by bit' })
  /** The variable that stands out, by its place in the list. */
  highlighted: number | undefined
  /** Each bit's variable, or -1. */
  #owners = new Int32Array()
  #usedBits = 0
  #columns = 64
  /** What the canvas shows, so that a frame redraws only the bits that have changed. */
  #drawn: { look: string; memory: Uint8Array } | undefined

  /** `stackBytes` is what the deepest calls hold. */
  layOut(variables: VariableReport[], memorySize: number, stackBytes: number): void {
    const end = variables.reduce((most, it) => Math.max(most, (it.offset ?? 0) + it.bits), 0)
    this.#usedBits = 8 * (Math.ceil(end / 8) + stackBytes)
    // A large memory that is mostly free would be a wall of nothing.
    const bits = Math.min(8 * memorySize, MOST_BITS, Math.max(512, 256 * Math.ceil(this.#usedBits / 256)))
    this.#columns = bits <= 512 ? 64 : bits <= 4096 ? 128 : bits <= 24_576 ? 256 : 384
    this.#drawn = undefined
    this.#owners = new Int32Array(bits).fill(-1)
    variables.forEach(
      ({ offset, bits }, index) => offset !== null && this.#owners.fill(index, offset, offset + bits),
    )
    this.canvas.style.aspectRatio = `${this.#width} / ${Math.max(1, Math.ceil(bits / this.#columns))}`
  }

  /** The bits that there is room for. */
  get length(): number {
    return this.#owners.length
  }

  /** The variable under a point of the canvas. */
  variableAt(x: number, y: number): number | undefined {
    const step = this.canvas.clientWidth / this.#width
    const column = Math.floor(x / step - BYTE_GAP * Math.floor(x / step / (8 + BYTE_GAP)))
    const owner = this.#owners[Math.floor(y / step) * this.#columns + column] ?? -1
    return owner < 0 ? undefined : owner
  }

  draw(memory: Uint8Array): void {
    const { canvas } = this
    const hues = Array.from({ length: HUES }, (_, hue) => themeColor(`hue-${hue}`))
    const free = themeColor('quiet')
    const look = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio, free, this.highlighted].join()
    const before = this.#drawn?.look === look ? this.#drawn.memory : undefined
    this.#drawn = { look, memory }
    const context = before ? canvas.getContext('2d')! : sharpContext(canvas)
    const step = canvas.width / this.#width
    // Gaps between small bits would round unevenly, so those touch.
    const side = (start: number) =>
      step < 4 ? Math.round(start + step) - Math.round(start) : Math.round(step * 0.78)
    this.#owners.forEach((owner, bit) => {
      if (before && (owner < 0 || bitAt(before, bit) === bitAt(memory, bit))) return
      const column = bit % this.#columns
      const [x, y] = [(column + BYTE_GAP * (column >> 3)) * step, Math.floor(bit / this.#columns) * step]
      const cell = [Math.round(x), Math.round(y), side(x), side(y)] as const
      const strength = owner >= 0 ? (bitAt(memory, bit) ? 1 : 0.24) : bit < this.#usedBits ? 0.32 : 0.1
      const isDimmed = this.highlighted !== undefined && this.highlighted !== owner
      context.globalAlpha = isDimmed ? strength * 0.3 : strength
      context.fillStyle = hues[owner % HUES] ?? free
      context.clearRect(...cell)
      context.fillRect(...cell)
    })
  }

  get #width(): number {
    return this.#columns + BYTE_GAP * (this.#columns / 8 - 1)
  }
}
