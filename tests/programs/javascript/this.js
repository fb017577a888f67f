// Methods, and choosing their `this`.
function describe(before, after) {
  return before + this.name + after
}
const cat = { name: 'cat', describe },
  dog = { name: 'dog' }
log(
  cat.describe('<', '>'),
  describe.call(dog, '[', ']'),
  describe.apply(dog, ['(', ')']),
  describe.bind(cat, '{')('}'),
)
const team = {
  name: 'red',
  members: ['a', 'b'],
  list() {
    return this.members.map((member) => `${this.name} ${member}`)
  },
}
log(
  team.list(),
  (function () {
    return this
  })(),
)
function Vector(x, y) {
  this.x = x
  this.y = y
}
Vector.prototype.plus = function (other) {
  return new Vector(this.x + other.x, this.y + other.y)
}
const sum = new Vector(1, 2).plus(new Vector(3, 4))
log(sum.x, sum.y, sum instanceof Vector, sum.constructor === Vector, Object.keys(sum))
