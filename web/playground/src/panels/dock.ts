// The three panels under the editor: problems, the call stack and the log.

import type { Diagnostic } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import { byId, prose, setText, toast, typedNumber } from '../page.js'
import type { Call } from '../run/debugger.js'
import type { LogLine } from '../run/run.js'
import { baseName, type SourcePosition } from '../work/project.js'

const MOST_PROBLEMS = 100

type Reveal = (place: SourcePosition) => void

function empty(text: string): HTMLElement {
  return element('p', { class: 'quiet' }, ...prose(text))
}

function row(
  kind: string,
  { file, line, column }: Partial<SourcePosition>,
  reveal: Reveal,
  ...content: (Node | string)[]
): HTMLElement {
  const where = element('span', { class: 'quiet where' }, file && line ? `${baseName(file)}:${line}` : '')
  const button = element('button', { class: `entry ${kind}` }, element('span', {}, ...content), where)
  button.onclick = () => file && line && reveal({ file, line, column })
  return button
}

export function showProblems(diagnostics: Diagnostic[], reveal: Reveal): void {
  const badge = byId('problem-count')
  setText(badge, String(diagnostics.length || ''))
  badge.className = diagnostics.some(({ severity }) => severity === 'error') ? 'error' : 'warning'
  const rows = diagnostics.slice(0, MOST_PROBLEMS).map((it) => {
    return row(it.severity, it, reveal, ...prose(it.message), element('small', {}, ...prose(it.hint ?? '')))
  })
  const rest =
    'No problems. Change something: the same buttons are replayed on the new code, up to this frame.'
  byId('problems').replaceChildren(...(rows.length ? rows : [empty(rest)]))
}

/** Stores in a local of the call at a depth. */
type Store = (depth: number, slot: number, value: number) => void

/** A local with its value, which can be typed over unless it is an array's. */
function local(name: string, value: string, store: (value: number) => void): HTMLElement {
  if (/[,…]/.test(value)) return element('span', {}, `${name} = [${value}]`)
  const input = element('input', { value, 'aria-label': name, spellcheck: 'false', autocomplete: 'off' })
  input.style.width = `${Math.max(value.length, 3) + 2}ch`
  input.onfocus = () => input.select()
  input.onchange = () => {
    try {
      store(typedNumber(input.value))
    } catch {
      toast(`\`${name}\` cannot hold “${input.value}”.`, 'error')
      input.value = value
    }
  }
  return element('span', {}, `${name} =`, input)
}

export function showCalls(calls: Call[], fault: string | undefined, reveal: Reveal, store: Store): void {
  const rows = calls.map((call, depth) => {
    const locals = (call.locals ?? []).map(({ name, slot, value }) =>
      slot === undefined
        ? element('span', {}, `${name} = ${value}`)
        : local(name, value, (it) => store(depth, slot, it)),
    )
    const name = row(depth ? 'caller' : 'callee', call, reveal, element('code', {}, call.name || 'top level'))
    return element('div', { class: 'call' }, name, element('div', { class: 'locals' }, ...locals))
  }) as HTMLElement[]
  if (fault) rows.unshift(element('p', { class: 'fault' }, fault))
  byId('calls').replaceChildren(
    ...(rows.length ? rows : [empty('Click a line number, or press F9, to set a breakpoint.')]),
  )
}

let shownLog: LogLine[] | undefined

export function showLog(lines: LogLine[]): void {
  const panel = byId('log')
  if (panel.hidden || (lines.length === shownLog?.length && lines.at(-1) === shownLog.at(-1))) return
  shownLog = lines
  const isAtEnd = panel.scrollHeight - panel.scrollTop - panel.clientHeight < 24
  const rows = lines.map(({ frame, text }) => element('div', { class: 'line', 'data-frame': frame }, text))
  panel.replaceChildren(...(rows.length ? rows : [empty('What the game passes to `log` shows here.')]))
  if (isAtEnd) panel.scrollTop = panel.scrollHeight
}
