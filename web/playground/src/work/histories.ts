import type { UndoHistory } from './project.js'

const PREFIX = 'koyuki:undo:'

/**
 * The undo histories of the games that this tab has left. Each edit is saved at once over the only copy, so undo
 * has to outlast a change of game, and a reload.
 */
export class Histories {
  /** They are here too, for when storage is denied or full. */
  readonly #kept = new Map<string, UndoHistory>()

  get(id: string): UndoHistory | undefined {
    try {
      return this.#kept.get(id) ?? (JSON.parse(sessionStorage.getItem(PREFIX + id) ?? '{}') as UndoHistory)
    } catch {
      return undefined
    }
  }

  set(id: string, history: UndoHistory): void {
    this.#kept.set(id, history)
    try {
      sessionStorage.setItem(PREFIX + id, JSON.stringify(history))
    } catch {
      // It lasts until the page closes.
    }
  }
}
