// Static fields are set in their order, constants too.
class Early {
  static first = Early.second
  static made = new Early()
  static second = 2
  constructor() {
    this.seen = Early.second
  }
}
log(Early.first, Early.made.seen, Early.second)

// A closure in a loop's head keeps the variable's first copy.
function count() {
  for (let i = 0, get = () => i; i < 3; i++) log(get())
}
count()

// A function in a default does not see the body's names.
const level = 'outer'
function show(get = () => level) {
  const level = 'inner'
  return get() + ' ' + level
}
log(show())

function plain(a, b = 1) {
  return a + b
}
log(plain.length, Object.hasOwn(plain, 'name'), 'prototype' in plain, 'prototype' in (() => 0))
