'use extended'
// @console bare
let count = Uint8
let ratio = 0.5
let levels = Int5(4)
let point = { x: Int9, at: { on: Bool, scale: Float32 }, marks: Uint8(2) }
let foes = Array({ x: Uint7, y: Int8 }, 3)

function add(n = Int16) {
  count += n
  return count
}
function spin(turns = Uint20) {
  let sum = Uint32
  for (let i = Uint20; i < turns; i++) sum = sum * 31 + i
  return sum
}
function poke(index = Int8) {
  levels[index] = 1
}
function deep(n = Uint16) {
  return n === 0 ? 0 : deep(n - 1) + 1
}
function report() {
  log('count', count, ratio > 0)
}
function weigh() {
  return point.x * point.at.scale + point.marks[1] + foes[2].y + levels[3] + ratio
}
function label(n) {
  log('n' + n)
}
