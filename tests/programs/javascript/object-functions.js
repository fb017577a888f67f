// The functions of `Object`.
const defaults = { speed: 1, lives: 3 }
log(Object.assign({}, defaults, { lives: 5 }), Object.assign({ a: 1 }, null, { b: 2 }, { a: 3 }))
log(Object.fromEntries(Object.entries(defaults).map(([key, value]) => [key.toUpperCase(), value * 2])))
const child = Object.create(defaults)
child.lives = 1
child.name = 'child'
log(child.speed, child.lives, defaults.lives, Object.keys(child), Object.getPrototypeOf(child) === defaults)
for (const key in child) log(key, child.hasOwnProperty(key))
const bare = Object.create(null)
bare.key = 1
log(bare, 'toString' in bare, defaults.isPrototypeOf(child), Object.freeze({ UP: 0 }).UP)
log([[], null, 1, {}, new Map()].map((value) => Object.prototype.toString.call(value)))
