// `var`, hoisting and block scope.
log(early, twice(4))
var early = 'set'
function twice(n) {
  return n * 2
}
function leak() {
  for (var i = 0; i < 3; i++) {
    var last = i
  }
  var i
  return [i, last]
}
log(early, leak())
let shadow = 'outer'
{
  let shadow = 'inner'
  log(shadow)
}
log(shadow)
function fresh() {
  const seen = []
  for (let i = 0; i < 2; i++) {
    let value
    seen.push(value)
    value = i
  }
  return seen
}
log(JSON.stringify(fresh()))
