// Objects are shared by reference.
const point = (x, y) => ({ x, y })
const a = point(1, 2)
let b = a
b.x += 10
log(a, a === b, a === point(11, 2), a.z, a['y'])
b = { name: 'nest', inner: { at: a, tags: ['p', 'q'] }, 'two words': 2, [a.x + 'th']: true }
b.inner.at.y = 'moved'
b.added = null
log(b, a.y, 'added' in b, 'gone' in b, delete b.name, b.name, Object.keys(b))
log(b.inner?.at?.x, b.added?.x, b.missing?.deep.deeper, b.run?.(), b.inner.tags?.[1], b.added ?? 'default')
const counter = {
  count: 0,
  step() {
    this.count++
    return this
  },
  get double() {
    return this.count * 2
  },
  set double(value) {
    this.count = value / 2
  },
}
counter.double = 10
log(counter.step().step().double, counter)
