// Inheritance, accessors, fields and statics.
class Shape {
  static count = 0
  sides = 0
  constructor(name) {
    this.name = name
    Shape.count++
  }
  get area() {
    return 0
  }
  toString() {
    return `${this.name} of ${this.area}`
  }
  static largest(shapes) {
    return shapes.reduce((a, b) => (b.area > a.area ? b : a))
  }
}
class Box extends Shape {
  sides = 4
  constructor(width, height, name = 'box') {
    super(name)
    this.width = width
    this.height = height
  }
  get area() {
    return this.width * this.height
  }
  set area(area) {
    this.height = area / this.width
  }
}
class Square extends Box {
  constructor(side) {
    super(side, side, 'square')
  }
  toString() {
    return super.toString() + '!'
  }
}
class Dot extends Shape {}
const shapes = [new Dot('dot'), new Box(2, 3), new Square(3)]
for (const shape of shapes)
  log(shape, shape.sides, shape instanceof Box, shape instanceof Square, shape instanceof Object)
shapes[1].area = 20
log(
  Square.largest(shapes),
  Shape.count,
  JSON.stringify(shapes[1]),
  typeof Shape,
  [] instanceof Array,
  {} instanceof Shape,
)
class Stack {
  #items = []
  push(item) {
    this.#items.push(item)
    return this
  }
  get top() {
    return this.#items.at(-1)
  }
}
log(new Stack().push(1).push(2).top, Object.keys(new Stack()).length, new Stack())
