import { setIcon } from '../../player/src/dom.js'
import { MOON, SUN } from './icons.js'

const KEY = 'koyuki:theme'

/** Follows the system's theme until the button picks the other. */
export function watchTheme(button: HTMLElement, changed: () => void): void {
  const system = matchMedia('(prefers-color-scheme: dark)')
  let picked: string | null = null
  try {
    picked = localStorage.getItem(KEY)
  } catch {
    // Storage is denied.
  }
  const isDark = () => (picked ? picked === 'dark' : system.matches)
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light'
    setIcon(button, isDark() ? 'Light theme' : 'Dark theme', isDark() ? SUN : MOON)
    changed()
  }
  button.onclick = () => {
    picked = isDark() ? 'light' : 'dark'
    apply()
    try {
      localStorage.setItem(KEY, picked)
    } catch {
      // The choice lasts until the page closes.
    }
  }
  system.onchange = apply
  apply()
}
