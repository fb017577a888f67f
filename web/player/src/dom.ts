type Attributes = Record<string, string | number | boolean | undefined>

/** Makes an element. Strings become text nodes, so nothing that a program says is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value))
  }
  made.append(...children)
  return made
}

/** Makes an icon from a path on a grid of 16 by 16. */
export function icon(outline: string): SVGSVGElement {
  const namespace = 'http://www.w3.org/2000/svg'
  const svg = document.createElementNS(namespace, 'svg')
  svg.setAttribute('viewBox', '0 0 16 16')
  svg.setAttribute('aria-hidden', 'true')
  svg.appendChild(document.createElementNS(namespace, 'path')).setAttribute('d', outline)
  return svg
}

/** Gives a button that shows only an icon its picture and its name. */
export function setIcon(button: HTMLElement, name: string, outline: string): void {
  if (button.title === name) return
  button.title = button.ariaLabel = name
  button.replaceChildren(icon(outline))
}
