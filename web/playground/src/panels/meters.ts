import type { CheckResult } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import { byId, count } from '../page.js'

function fill(tab: HTMLElement, name: string, used: number, allowed: number, unit: string): void {
  if (!tab.firstChild) {
    const bar = element('span', { class: 'bar' }, element('i'))
    tab.append(element('span', {}, name), element('span', { class: 'figure' }), bar)
  }
  tab.classList.toggle('over', used > allowed)
  tab.querySelector('.figure')!.replaceChildren(element('b', {}, count(used)), ` / ${count(allowed)}${unit}`)
  tab.querySelector('i')!.style.width = `${Math.min(100, (100 * used) / allowed)}%`
}

/** The two meters, which are also the tabs of their panels. An error that hides the sizes leaves them dimmed. */
export function showMeters({ memoryUsed, programSize, profile: { budgets } }: CheckResult): void {
  byId('budgets').classList.toggle('stale', memoryUsed === null)
  if (memoryUsed === null && byId('memory-tab').firstChild) return
  fill(byId('memory-tab'), 'Memory', memoryUsed ?? 0, budgets.memorySize, ' bytes')
  fill(byId('size-tab'), 'Program', programSize ?? 0, budgets.maxProgramSize, '')
}
