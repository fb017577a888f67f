// The compiler takes text, so a tree is printed, with a note of where each of its nodes went.

import { generate, GENERATOR, type Generator } from 'astring'
import type { Literal, Node, Position, Program, Statement } from 'estree'

/** Both are above the compiler's own limits. They stop a tree with a cycle, or with nodes shared without end. */
const MAX_DEPTH = 2500
const MAX_LENGTH = 5 << 20

const TOO_DEEP = 'The program is nested too deeply'

export interface Printed {
  text: string
  /** The place in the tree of the node that starts at this line and column of `text`, both from 1. */
  originOf(line: number, column: number): Position | undefined
}

interface State {
  write(code: string): void
  output: Printer
}

type PrintNode = (this: Generator, node: Node, state: State) => void

/** The nodes that can start with an operand, which a source may have had in parentheses. */
const STARTS_WITH_OPERAND =
  /^(ExpressionStatement|(Binary|Logical|Assignment|Update|Conditional|Call|Member)Expression)$/

class Printer {
  text = ''
  depth = 0
  readonly nodes: Node[] = []
  readonly starts: number[] = []

  write(code: string): void {
    this.text += code
  }

  /** Whether a node would start where its parent does, though the tree has them in two places. */
  hidesParent(node: Node): boolean {
    const parent = this.nodes.at(-1)
    if (!parent || this.starts.at(-1) !== this.text.length) return false
    const [outer, inner] = [parent.loc?.start, node.loc?.start]
    if (outer?.line === inner?.line && outer?.column === inner?.column) return false
    return STARTS_WITH_OPERAND.test(parent.type) && /(Expression|Identifier|Literal)$/.test(node.type)
  }
}

/** An error in yuki-js's form. */
export function errorAt(message: string, start: Position | undefined): Error {
  return new Error(start ? `${message} at line ${start.line}, column ${start.column}` : message)
}

/** Goes by the value, since a tool that made or changed the node may have left `raw` out, or stale. */
function literalText(node: Literal): string {
  if ('regex' in node && node.regex) return `/${node.regex.pattern}/${node.regex.flags}`
  const { value } = node
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof RegExp) return String(value)
  if (typeof value !== 'number') return JSON.stringify(value ?? null)
  if (Number.isNaN(value)) throw errorAt('Unexpected Identifier NaN', node.loc?.start)
  const digits = Number.isFinite(value) ? String(Math.abs(value)) : '1e999'
  return value < 0 || Object.is(value, -0) ? `(-${digits})` : digits
}

/** Whether an `else` after this statement would go to an `if` inside it. */
function endsInOpenIf(statement: Statement): boolean {
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    if (statement.type === 'IfStatement') {
      if (!statement.alternate) return true
      statement = statement.alternate
    } else if (/^(For|While|Labeled|With)/.test(statement.type)) {
      statement = (statement as { body: Statement }).body
    } else break
  }
  return false
}

const BASE = GENERATOR as unknown as Record<string, PrintNode>

const PRINTERS: Record<string, PrintNode> = {
  ...BASE,
  Literal: (node, state) => state.write(literalText(node as Literal)),
  IfStatement(node, state) {
    if (node.type === 'IfStatement' && node.alternate && endsInOpenIf(node.consequent)) {
      node = { ...node, consequent: { type: 'BlockStatement', body: [node.consequent] } }
    }
    BASE.IfStatement!.call(this, node, state)
  },
  // Left to itself, a declaration in a `for` would have no start of its own.
  ForStatement(node, state) {
    if (node.type === 'ForStatement' && node.init) {
      state.output.nodes.push(node.init)
      state.output.starts.push(state.output.text.length + 'for ('.length)
    }
    BASE.ForStatement!.call(this, node, state)
  },
}

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u
const OPERATOR = /^([-+*/%&|^<>=!~?]{1,4}|in|instanceof|typeof|void|delete)$/

/** A name or an operator is printed as it stands, so other text in its place would become code. */
function isWellFormed(node: Node): boolean {
  if (node.type === 'Identifier') return typeof node.name === 'string' && NAME.test(node.name)
  return !('operator' in node) || (OPERATOR.test(node.operator) && !/\/[/*]/.test(node.operator))
}

function tracked(print: PrintNode): PrintNode {
  return function (node, state) {
    const printer = state.output
    if (++printer.depth > MAX_DEPTH) throw errorAt(TOO_DEEP, node.loc?.start)
    if (printer.text.length > MAX_LENGTH) throw errorAt('The program is too long', undefined)
    const parenthesized = printer.hidesParent(node)
    if (parenthesized) printer.write('(')
    printer.nodes.push(node)
    printer.starts.push(printer.text.length)
    if (!isWellFormed(node)) throw new TypeError()
    print.call(this, node, state)
    if (parenthesized) printer.write(')')
    printer.depth--
  }
}

const generator = Object.fromEntries(Object.entries(PRINTERS).map(([type, print]) => [type, tracked(print)]))

/** Finds the child that a printer was missing for. */
function unknownChild(parents: Node[]): Node | undefined {
  const isUnknown = (child: Node | null) => typeof child?.type === 'string' && !(child.type in generator)
  const children = parents.flatMap((parent) => Object.values(parent).flat() as Node[])
  return children.find(
    (child) => isUnknown(child) && !/^(SwitchCase|CatchClause|Line|Block|.*Specifier)$/.test(child.type),
  )
}

export function print(program: Program): Printed {
  const printer = new Printer()
  try {
    generate(program, { generator, indent: '', output: printer } as never)
  } catch (error) {
    if (error instanceof RangeError) throw errorAt(TOO_DEEP, undefined)
    if (!(error instanceof TypeError)) throw error
    const unknown = unknownChild(printer.nodes)
    if (unknown) throw errorAt(`Unexpected type ${unknown.type}`, unknown.loc?.start)
    const last = printer.nodes.at(-1)
    throw errorAt(`Malformed ESTree near ${last?.type}`, last?.loc?.start)
  }
  const { text, nodes, starts } = printer
  return {
    text,
    originOf(line, column) {
      const ends = [...text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)].map((end) => end.index + end[0].length)
      const offset = (ends[line - 2] ?? 0) + column - 1
      return nodes[starts.findLastIndex((start) => start <= offset)]?.loc?.start
    },
  }
}
