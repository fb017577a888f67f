import type { CheckResult } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import type { SourcePosition } from '../work/project.js'
import { count } from '../page.js'

const MOST_ROWS = 300

/** Lists each function's share of the program's size, the largest first. */
export function showSizes(
  panel: HTMLElement,
  result: CheckResult,
  reveal: (place: SourcePosition) => void,
): void {
  const { programSize, romSize, report } = result
  if (programSize === null) return
  const constantBits = report.constants.reduce((sum, constant) => sum + constant.bits, 0)
  const parts = [
    ...report.functions.map((it, index) => ({
      ...it,
      name: index ? it.name : 'top level',
      size: it.programSize,
    })),
    ...report.constants
      .slice(0, 1)
      .map((it) => ({ ...it, name: 'constants', used: true, size: Math.ceil(constantBits / 8) })),
  ].sort((a, b) => b.size - a.size)
  const rest = programSize - parts.reduce((sum, part) => sum + part.size, 0)
  const largest = Math.max(1, rest, parts[0]?.size ?? 0)
  const cells = (name: string, size: number, note: string) => {
    const bar = element('i')
    bar.style.width = `${(100 * size) / largest}%`
    return [
      element('span', { class: 'name' }, name, element('em', {}, note)),
      element('span', { class: 'bar' }, bar),
      element('span', { class: 'figure' }, count(size)),
      element('span', { class: 'quiet' }, `${Math.round((100 * size) / (programSize || 1))}%`),
    ]
  }
  const rows: HTMLElement[] = parts.slice(0, MOST_ROWS).map((part) => {
    const row = element(
      'button',
      { class: 'share' },
      ...cells(part.name, part.size, part.used ? '' : 'unused'),
    )
    row.onclick = () => reveal(part)
    return row
  })
  if (rest > 0) rows.push(element('div', { class: 'share' }, ...cells('tables', rest, '')))
  const chain = report.deepestChain.join(' → ')
  const notes = `The game takes ${count(romSize ?? 0)} bytes of its cart.${chain && ` Its deepest calls: ${chain}.`}`
  panel.replaceChildren(...rows, element('p', { class: 'quiet' }, notes))
}
