import { StateEffect, StateField } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view'
import { element } from '../../../player/src/dom.js'

/** The line at which the game stands, with the fault's message if that is why. */
export interface Halt {
  line: number
  fault?: string
}

class FaultNote extends WidgetType {
  constructor(readonly message: string) {
    super()
  }

  toDOM(): HTMLElement {
    return element('div', { class: 'cm-fault-note' }, this.message)
  }
}

export const setHalt = StateEffect.define<Halt | undefined>()

export const haltField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { changes, effects, newDoc }) {
    const effect = effects.find((it) => it.is(setHalt))
    if (!effect) return marks.map(changes)
    const halt = effect.value as Halt | undefined
    if (!halt || halt.line > newDoc.lines) return Decoration.none
    const { from, to } = newDoc.line(halt.line)
    if (!halt.fault) return Decoration.set(Decoration.line({ class: 'cm-stopped' }).range(from))
    return Decoration.set([
      Decoration.line({ class: 'cm-faulted' }).range(from),
      Decoration.widget({ widget: new FaultNote(halt.fault), block: true, side: 1 }).range(to),
    ])
  },
  provide: (self) => EditorView.decorations.from(self),
})
