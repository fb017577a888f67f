// Builds `main`: the embedded code, what the lib sees of the game, the lib, and the call of the top level.

import type { Expression, Identifier, Pattern, Program, Property, Statement } from 'estree'
import { embeddedTree } from '#embedded-tree'
import type { Import } from '../../../player/console/engine.js'
import type { Game } from './embedded.js'

/** The one name that `main` has beyond yuki-js's. */
const RUNTIME = '$koyuki'
const HELPERS = ['size', '$toUnsigned', '$toSigned', '$maxValue', '$']

export interface Parts {
  game: Game
  lib: Program
  constants: { name: string; value: number | number[] }[]
  /** Those that the lib may call, with their entries in the cart's table of functions. */
  subroutines: { name: string; index: number; takesArguments: boolean }[]
}

const name = (name: string): Identifier => ({ type: 'Identifier', name })

const text = (value: string): Expression => ({ type: 'Literal', value })

/** No literal is negative, and not every printer writes one that is not finite. */
function number(value: number): Expression {
  if (value < 0 || Object.is(value, -0)) {
    return { type: 'UnaryExpression', operator: '-', prefix: true, argument: number(-value) }
  }
  if (Number.isFinite(value)) return { type: 'Literal', value }
  return { type: 'BinaryExpression', operator: '/', left: number(value ? 1 : 0), right: number(0) }
}

const array = (elements: Expression[]): Expression => ({ type: 'ArrayExpression', elements })

function object(entries: [string, Expression][]): Expression {
  // A computed key, since a plain `__proto__` would set the prototype.
  const properties = entries.map(([key, value]): Property => ({
    type: 'Property',
    key: text(key),
    value,
    kind: 'init',
    computed: key === '__proto__',
    method: false,
    shorthand: false,
  }))
  return { type: 'ObjectExpression', properties }
}

function member(object: Expression, property: string): Expression {
  return { type: 'MemberExpression', object, property: name(property), computed: false, optional: false }
}

function call(callee: Expression, ...args: Expression[]): Expression {
  return { type: 'CallExpression', callee, arguments: args, optional: false }
}

function arrow(params: Pattern[], body: Expression): Expression {
  return { type: 'ArrowFunctionExpression', params, body, expression: true, generator: false, async: false }
}

function constant(id: string, init: Expression): Statement {
  const declarator = { type: 'VariableDeclarator', id: name(id), init } as const
  return { type: 'VariableDeclaration', kind: 'const', declarations: [declarator] }
}

const statement = (expression: Expression): Statement => ({ type: 'ExpressionStatement', expression })

const run = (index: number, ...args: Expression[]) =>
  call(member(name(RUNTIME), 'run'), number(index), ...args)

/** By way of `globalThis`, since a game or a lib may take a name such as `Object` for a const. */
const builtIn = (owner: string, method: string) => member(member(name('globalThis'), owner), method)

function subroutine({ name: id, index, takesArguments }: Parts['subroutines'][number]): Statement {
  const argument = takesArguments ? run(index, name('arguments')) : run(index)
  const body: Statement = { type: 'BlockStatement', body: [{ type: 'ReturnStatement', argument }] }
  return { type: 'FunctionDeclaration', id: name(id), params: [], body, generator: false, async: false }
}

/** `$ => f($(0), $(1))`: a call of its own for each import, which JavaScript's engine can inline. */
function libCall({ name: target, params }: Import): Expression {
  return arrow([name('$')], call(name(target), ...params.map((_, at) => call(name('$'), number(at)))))
}

/** Functions that the compiler makes, or copies, have other names. */
const isFunctionName = (id: string) => /^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(id)

/** The plain names that a lib's top level declares. */
function declaredNames(lib: Program): Set<string> {
  const ids = lib.body.flatMap((node) => {
    if (node.type === 'VariableDeclaration') return node.declarations.map(({ id }) => id)
    return node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration' ? [node.id] : []
  })
  return new Set(ids.flatMap((id) => (id?.type === 'Identifier' ? [id.name] : [])))
}

export function mainTree({ game, lib, constants, subroutines }: Parts): Program {
  // Where two would declare one name, the lib keeps its own, and a const comes before a helper.
  const taken = declaredNames(lib)
  const shown = constants.filter(({ name }) => !taken.has(name))
  for (const { name } of shown) taken.add(name)
  const callable = subroutines.filter(
    ({ name }) => isFunctionName(name) && !taken.has(name) && taken.add(name),
  )

  const scope = object([
    ['lib', array(game.layout.imports.map(libCall))],
    ['subroutines', object(callable.map(({ name: id, index }) => [String(index), arrow([], name(id))]))],
    ['constants', array(shown.filter(({ value }) => Array.isArray(value)).map(({ name: id }) => name(id)))],
  ])
  const data = call(builtIn('JSON', 'parse'), text(JSON.stringify(game)))

  return {
    type: 'Program',
    sourceType: 'script',
    body: [
      {
        type: 'ExpressionStatement',
        expression: { type: 'Literal', value: 'use strict' },
        directive: 'use strict',
      },
      ...shown.map(({ name, value }) =>
        constant(
          name,
          Array.isArray(value) ? call(builtIn('Object', 'freeze'), array(value.map(number))) : number(value),
        ),
      ),
      constant(RUNTIME, call(embeddedTree(), data, scope)),
      ...HELPERS.filter((id) => !taken.has(id)).map((id) => constant(id, member(name(RUNTIME), id))),
      ...lib.body,
      ...callable.map(subroutine),
      statement(run(0)),
    ],
  }
}
