// Private names, freezing, errors as data, `arguments` handed on, and cloning.
class Base {
  constructor(look) {
    look?.(this)
  }
}
class Account extends Base {
  #balance = 1
  static #count = 0
  #audit() {
    return this.#balance++
  }
  static #open() {}
  static marks(it) {
    return [#balance in it, #audit in it, #count in it, #open in it].join()
  }
  check() {
    return this.#audit() + Account.#count++
  }
}
const account = Object.freeze(new Account((early) => log(Account.marks(early))))
log(Account.marks(account), Account.marks({}), Account.marks(Account), Account.marks(Object.create(account)))
log(account.check(), account.check())

class Patient extends Base {
  constructor() {
    const later = () => this.ready
    super()
    this.ready = 'ready'
    log(later())
  }
}
new Patient()

class Point {
  constructor(x) {
    this.x = x
    Object.freeze(this)
  }
}
const words = Object.freeze('a b'.split(' '))
for (let i = 0; i < 3; i++) {
  const next = { ...new Point(i), words }
  next.y = i
  log(Object.freeze(next))
}

class Missing extends Error {
  constructor(what) {
    super(`no ${what}`)
    this.code = 404
    this.name = 'Missing'
    this.message += '!'
    this.cause = what
  }
}
class Named extends Error {
  name = 'Named'
}
log({ error: new Missing('key') }, { ...new Named('x') }, Object.entries(new Missing('door')), String(new Named('y')))

class Shared extends Error {}
Shared.prototype.name = 'Shared'
for (const key in new Shared('z')) log(key)

function twice() {
  const rest = Array.prototype.slice.call(arguments, 1)
  return [Math.max.apply(null, arguments), rest, Array.from(arguments).length].join(' ')
}
log(twice(3, 9, 4))

const shared = { at: [1, 2] }
const world = { shared, again: shared, seen: new Set(['a']), by: new Map([[1, shared]]) }
const copy = structuredClone(world)
copy.shared.at.push(3)
log(copy.again, shared, copy.by.get(1) === copy.shared, [...copy.seen])
