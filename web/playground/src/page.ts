// Small parts of the page that several panels use.

import { element } from '../../player/src/dom.js'

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind
}

/** Sets a text, without disturbing a selection or a screen reader if it is the same. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text
}

export function count(number: number): string {
  return number.toLocaleString('en')
}

/** What the user has typed as a number, or NaN. */
export function typedNumber(text: string): number {
  return text.trim() ? Number(text) : NaN
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** A compiler's message, with what it has in backquotes set as code. */
export function prose(text: string): (Node | string)[] {
  return text.split('`').map((part, index) => (index % 2 ? element('code', {}, part) : part))
}

let toastTimer = 0

/** Shows a message for a while; a warning or an error stays longer. */
export function toast(text: string, kind: 'news' | 'warning' | 'error' = 'news'): void {
  const box = byId('toast')
  box.replaceChildren(...prose(text))
  box.className = kind
  box.onclick = () => box.replaceChildren()
  clearTimeout(toastTimer)
  toastTimer = window.setTimeout(() => box.replaceChildren(), kind === 'news' ? 3500 : 12_000)
}

/** Shows a dialog, and gives whether its `action` button closed it. */
export function dialog(title: string, content: (Node | string)[], action?: string): Promise<boolean> {
  const close = element('button', { type: 'button', class: 'text' }, action ? 'Cancel' : 'Close')
  const confirm = action ? [element('button', { class: 'text primary', value: 'yes' }, action)] : []
  const buttons = element('footer', {}, close, ...confirm)
  const form = element('form', { method: 'dialog' }, element('h2', {}, title), ...content, buttons)
  const box = document.body.appendChild(element('dialog', { 'aria-label': title }, form))
  close.onclick = () => box.close()
  box.showModal()
  return new Promise((resolve) => {
    box.onclose = () => {
      box.remove()
      resolve(box.returnValue === 'yes')
    }
  })
}

export function download(
  name: string,
  content: string | Uint8Array,
  type = 'application/octet-stream',
): void {
  const url = URL.createObjectURL(new Blob([content as BlobPart], { type }))
  element('a', { href: url, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(url), 60_000)
}

/** Marks one tab of its list as chosen, and shows only its panel. */
export function selectTab(chosen: HTMLElement): void {
  for (const tab of chosen.parentElement?.children ?? []) {
    tab.ariaSelected = String(tab === chosen)
    tab.setAttribute('tabindex', tab === chosen ? '0' : '-1')
    const panel = document.getElementById(tab.getAttribute('aria-controls') ?? '')
    if (panel) panel.hidden = tab !== chosen
  }
}

/** Makes a list of tabs follow clicks and the arrow keys. */
export function watchTabs(list: HTMLElement, chosen: (tab: HTMLElement) => void): void {
  const choose = (tab: Element | null | undefined) => {
    if (!(tab instanceof HTMLElement)) return
    selectTab(tab)
    tab.focus()
    chosen(tab)
  }
  list.onclick = (event) => choose((event.target as Element).closest('[role=tab]'))
  list.onkeydown = ({ key, target }) => {
    const tab = target as Element
    if (key === 'ArrowRight') choose(tab.nextElementSibling ?? list.firstElementChild)
    if (key === 'ArrowLeft') choose(tab.previousElementSibling ?? list.lastElementChild)
  }
  if (list.firstElementChild) selectTab(list.firstElementChild as HTMLElement)
}

/** Gives a canvas one pixel for each of the device's, and a clear context that draws in those. */
export function sharpContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio)
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio)
  return canvas.getContext('2d')!
}

/** One of the theme's colours, for a canvas. */
export function themeColor(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`)
}

/** The theme's colours that tell neighbouring things apart are `--hue-0` and so on. */
export const HUES = 6
