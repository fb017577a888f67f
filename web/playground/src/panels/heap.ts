import type { Report } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import type { SourcePosition } from '../work/project.js'
import { count, setText } from '../page.js'
import type { HeapUse } from '../run/inspect.js'

const MOST_LINES = 100
const MOST_SITES = 12

const bytesOf = (heap: HeapUse) => heap.objectBytes + heap.stringBytes

/** Says whether the worst case is proved, or else which lines need the heap, and what filled that at its peak. */
export class HeapView {
  readonly #proof = element('p', { id: 'proof', class: 'quiet' })
  readonly #now = element('p', { id: 'heap-now', class: 'quiet' })
  readonly #sites = element('div', { id: 'heap-peak' })
  readonly node = element('div', { class: 'heap' }, this.#proof, this.#now, this.#sites)
  readonly #reveal: (place: SourcePosition) => void
  #peak: HeapUse | undefined

  constructor(reveal: (place: SourcePosition) => void) {
    this.#reveal = reveal
  }

  /** Starts on a new build. */
  layOut(report: Report | undefined): void {
    this.node.hidden = !report?.koyuki
    this.#peak = undefined
    this.#now.replaceChildren()
    this.#sites.replaceChildren()
    const lines = report?.heap?.lines ?? []
    const isOneFile = lines.every(({ file }) => file === lines[0]!.file)
    const links = lines
      .slice(0, MOST_LINES)
      .flatMap((place, index) => [
        index ? ', ' : ' ',
        this.#link(place, `${isOneFile ? '' : `${place.file}:`}${place.line}`),
      ])
    const verdict = report?.heap
      ? 'The worst case is not proved. These lines need the heap:'
      : report?.worstCaseProved
        ? 'The worst case is proved: the program needs no heap.'
        : 'The program needs no heap, but recursion keeps its worst case from being proved.'
    this.#proof.replaceChildren(verdict, ...links, lines.length > MOST_LINES ? ' …' : '')
  }

  show(heap: HeapUse): void {
    const share = (used: number, room: number) => `${count(used)} of ${count(room)}`
    const [objects, strings] = [
      share(heap.objectBytes, heap.objectRoom),
      share(heap.stringBytes, heap.stringRoom),
    ]
    const blocks = share(heap.blocks, heap.blockRoom)
    setText(this.#now, `Objects take ${objects} bytes and strings ${strings}, in ${blocks} blocks.`)
    if (this.#peak && bytesOf(heap) <= bytesOf(this.#peak)) return
    this.#peak = heap
    const rows = heap.sites
      .slice(0, MOST_SITES)
      .map(({ what, blocks, bytes, place }) =>
        element(
          'div',
          { class: 'site' },
          element('span', { class: 'name' }, `${what} × ${count(blocks)} `),
          place ? this.#link(place, `${place.file}:${place.line}`) : '',
          element('span', { class: 'values' }, ` ${count(bytes)} bytes`),
        ),
      )
    this.#sites.replaceChildren(
      element('p', {}, `The heap at its peak: ${count(bytesOf(heap))} bytes`),
      ...rows,
    )
  }

  #link(place: SourcePosition, text: string): HTMLElement {
    const link = element('button', { class: 'link' }, text)
    link.onclick = () => this.#reveal(place)
    return link
  }
}
