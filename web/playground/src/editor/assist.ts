// Completion, and the docs that show on hovering.

import { autocompletion, type Completion, type CompletionContext } from '@codemirror/autocomplete'
import { localCompletionSource } from '@codemirror/lang-javascript'
import { syntaxTree } from '@codemirror/language'
import { hoverTooltip } from '@codemirror/view'
import type { ConsoleFunction, Location, Report } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import { type MathMember, mathMembers } from '../build.js'
import { prose } from '../page.js'

/** Something that a program can name. A record's field is its path without lengths: `foes.x`. */
export interface KnownNames {
  name: string
  kind: 'function' | 'variable' | 'constant' | 'type' | 'keyword'
  /** Its parameters, type or value. */
  detail: string
  doc: string
}

const words = (text: string) => text.split(' ')
const widths = Array.from({ length: 31 }, (_, index) => index + 2)
const known = (kind: KnownNames['kind'], name: string, detail = '', doc = ''): KnownNames => ({
  name,
  kind,
  detail,
  doc,
})

const STRICT = [
  ...words('break const continue do else false for function if let return true while').map((name) =>
    known('keyword', name),
  ),
  known('function', 'size', '(array)', 'The number of elements in an array.'),
  known('type', 'Bool', '0 or 1'),
  ...widths.map((bits) => known('type', `Uint${bits}`, `0 to ${2 ** bits - 1}`)),
  ...widths.map((bits) => known('type', `Int${bits}`, `${-(2 ** (bits - 1))} to ${2 ** (bits - 1) - 1}`)),
]

const EXTENDED = [
  ...words('case default export import switch Math').map((name) => known('keyword', name)),
  known('type', 'Float32', '32 bits'),
  known('type', 'Float64', '64 bits'),
  known('type', 'Array', '(type, length)', 'An array of records or of arrays.'),
]

function knownMath({ name, value, arity }: MathMember): KnownNames {
  if (value !== undefined) return known('constant', `Math.${name}`, String(value))
  const params = name === 'atan2' ? ['y', 'x'] : ['x', 'y', 'z'].slice(0, arity ?? 0)
  return known('function', `Math.${name}`, `(${arity === null ? '...values' : params.join(', ')})`)
}

/** The comment at the end of a declaration's line, or else the one just above it. */
function commentAt(lines: string[], line: number): string {
  const trailing = /\/\/\s*(.*)$/.exec(lines[line - 1] ?? '')?.[1]
  const above = []
  for (let at = line - 2; /^\s*(\/[/*]|\*)/.test(lines[at] ?? ''); at--) {
    above.unshift(lines[at]!.replace(/^\s*[/*]+|\*\/\s*$/g, '').trim())
  }
  return trailing ?? above.join(' ').trim()
}

/** All the names of a build. The program's own come first, since they hide the console's. */
export function knownNames(
  report: Report,
  functions: ConsoleFunction[],
  files: Record<string, string>,
): KnownNames[] {
  const lines = new Map(Object.entries(files).map(([path, text]) => [path, text.split('\n')]))
  const doc = (at: Location) => commentAt(lines.get(at.file) ?? [], at.line)
  const parameters = (at: Location) => /\([^)]*\)/.exec(lines.get(at.file)?.[at.line - 1] ?? '')?.[0] ?? '()'
  const all = [
    ...report.variables
      .filter((it) => !it.name.startsWith('$'))
      .flatMap((it) => {
        const path = it.name.replace(/\[\d+\]/g, '').split('.')
        const records = path
          .slice(1)
          .map((_, end) => known('variable', path.slice(0, end + 1).join('.'), 'record'))
        const length = it.bits / it.elementBits
        return [
          known('variable', path.join('.'), it.type + (length > 1 ? `(${length})` : ''), doc(it)),
          ...records,
        ]
      }),
    ...report.constants.map((it) => {
      return known(
        'constant',
        it.name,
        Array.isArray(it.value) ? `${it.value.length} numbers` : `${it.value}`,
        doc(it),
      )
    }),
    ...report.functions.slice(1).map((it) => known('function', it.name, parameters(it), doc(it))),
    ...functions.map((it) =>
      known('function', it.name, `(${it.params.map((param) => param.name).join(', ')})`, it.doc),
    ),
    ...STRICT,
    ...(report.extended ? [...EXTENDED, ...mathMembers().map(knownMath)] : []),
  ]
  const seen = new Set<string>()
  return all.filter(({ name }) => !seen.has(name) && seen.add(name))
}

/** The path that ends where this text does, without its indexes. */
function pathBefore(text: string): string {
  return /[\w$.]*$/.exec(text.slice(-200).replace(/\[[^[\]]*\]/g, ''))![0]
}

function complete(context: CompletionContext, names: KnownNames[]) {
  const { state, pos, explicit } = context
  if (/Comment|String|Definition|Number/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null
  const path = pathBefore(state.sliceDoc(state.doc.lineAt(pos).from, pos))
  if ((!path && !explicit) || /^\d/.test(path)) return null
  const owner = path.slice(0, path.lastIndexOf('.') + 1)
  const options: Completion[] = names
    .filter(({ name }) => name.startsWith(owner) && !name.includes('.', owner.length))
    .map(({ name, kind, detail, doc }) => ({
      label: name.slice(owner.length),
      type: kind,
      detail,
      boost: kind === 'type' || kind === 'keyword' ? -1 : 0,
      info: doc ? () => element('div', {}, ...prose(doc)) : undefined,
    }))
  // Locals, and names that were declared since the last build that worked.
  const inScope = owner ? [] : (localCompletionSource(context)?.options ?? [])
  const labels = new Set(options.map((option) => option.label))
  options.push(...inScope.filter((option) => !labels.has(option.label)))
  return { from: pos - path.length + owner.length, options, validFor: /^[\w$]*$/ }
}

/** `valueOf` gives a variable's value in the running game. */
export function assist(names: () => KnownNames[], valueOf: (path: string) => string | undefined) {
  const hover = hoverTooltip(({ state }, pos) => {
    const word = state.wordAt(pos)
    if (!word || /Comment|String/.test(syntaxTree(state).resolveInner(word.from, 1).name)) return null
    const path = pathBefore(state.sliceDoc(state.doc.lineAt(pos).from, word.to))
    const found = names().find(({ name, kind }) => name === path && kind !== 'keyword')
    if (!found) return null
    const value = found.kind === 'variable' ? valueOf(path) : undefined
    const separator = found.detail.startsWith('(') ? '' : found.kind === 'constant' ? ' = ' : ': '
    const head = element('code', {}, path + separator + found.detail + (value ? ` = ${value}` : ''))
    const dom = element('div', { class: 'cm-doc' }, head, element('p', {}, ...prose(found.doc)))
    return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) }
  })
  return [autocompletion({ override: [(context) => complete(context, names())], icons: false }), hover]
}
