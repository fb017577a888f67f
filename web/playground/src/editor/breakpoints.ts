import { type EditorState, RangeSet, StateEffect, StateField } from '@codemirror/state'
import { type EditorView, GutterMarker, lineNumberMarkers, lineNumbers } from '@codemirror/view'

const marker = new (class extends GutterMarker {
  override elementClass = 'cm-breakpoint'
})()

const setLines = StateEffect.define<number[]>()

/** A marker at the start of each line that has a breakpoint. They follow their lines through edits. */
const field = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(markers, { changes, docChanged, effects, newDoc }) {
    const chosen = effects.find((effect) => effect.is(setLines))?.value as number[] | undefined
    if (!chosen && !docChanged) return markers
    const lines = chosen ?? positions(markers).map((at) => newDoc.lineAt(changes.mapPos(at, 1)).number)
    return RangeSet.of(
      [...new Set(lines)].map((line) => marker.range(newDoc.line(line).from)),
      true,
    )
  },
  provide: (self) => lineNumberMarkers.from(self),
})

function positions(markers: RangeSet<GutterMarker>): number[] {
  const found = []
  for (const cursor = markers.iter(); cursor.value; cursor.next()) found.push(cursor.from)
  return found
}

export function breakpointLines(state: EditorState): number[] {
  return positions(state.field(field)).map((at) => state.doc.lineAt(at).number)
}

export function toggleBreakpoint(view: EditorView, line: number): void {
  const lines = breakpointLines(view.state)
  view.dispatch({
    effects: setLines.of(lines.includes(line) ? lines.filter((it) => it !== line) : [...lines, line]),
  })
}

/** Line numbers that show breakpoints, and tell `clicked` of a click. */
export function breakpointGutter(clicked: (line: number) => void) {
  const mousedown = (view: EditorView, block: { from: number }) => {
    clicked(view.state.doc.lineAt(block.from).number)
    return true
  }
  return [field, lineNumbers({ domEventHandlers: { mousedown } })]
}
