import { element } from './dom.js'
import type { Control, Hand } from './layout.js'

const KEY_CAPS: Record<string, string> = {
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  Comma: ',',
  Period: '.',
  Slash: '/',
}

interface WithLayout {
  keyboard?: { getLayoutMap?: () => Promise<Map<string, string>> }
}

/** What is printed on each key of this keyboard, where the browser tells. */
async function keyboardLayout(): Promise<Map<string, string> | undefined> {
  return (navigator as WithLayout).keyboard?.getLayoutMap?.().catch(() => undefined)
}

function keyCap(code: string): HTMLElement {
  const cap = element(
    'kbd',
    {},
    KEY_CAPS[code] ?? code.replace(/^Key|^Digit/, '').replace(/(.+)(Left|Right)$/, '$2 $1'),
  )
  if (!code.startsWith('Digit')) {
    void keyboardLayout().then((layout) => {
      cap.textContent = layout?.get(code)?.toUpperCase() ?? cap.textContent
    })
  }
  return cap
}

/** Lists the keys, and what each does. */
export function legend(hands: Hand[]): HTMLElement[] {
  const entry = (codes: string[], label: string) =>
    codes.length ? [element('li', {}, ...codes.map(keyCap), label)] : []
  const firstKey = (control?: Control) => control?.keys.slice(0, 1) ?? []
  return hands.flatMap(({ cross: [up, down, left, right], others }, player) => [
    ...entry([up, left, down, right].flatMap(firstKey), hands.length > 1 ? `Player ${player + 1}` : 'Move'),
    ...others.flatMap((control) => entry(control.keys, control.label || control.name)),
  ])
}
