'use extended'
// @console bare
const later = ffi('void later(int (*)(int, userdata), userdata)')
const now = ffi('int now(int)')
const make = ffi('koyuki_handle make(koyuki *, uint8_t fill, koyuki_handle inner)')
const peek = ffi('int peek(koyuki *, koyuki_handle)')
const close = ffi('void discard(koyuki *, koyuki_handle)')

let slots = Uint8(2)
let calls = Uint8
let held = Handle
let none = Handle
let many = Handle(3)

function store(index = Int32, data = Int32) {
  calls++
  slots[index] = data
  return data
}
function plan(data = Int32) {
  later(store, data)
}
function relay(index = Int32) {
  return now(index)
}
function churn(turns = Uint16) {
  for (let i = Uint16; i < turns; i++) many[i % 3] = make(i, make(0, none))
  return peek(many[0]) + peek(many[1]) + peek(many[2])
}
function hold(fill = Uint8) {
  held = make(fill, none)
}
function look() {
  return peek(held)
}
function drop() {
  close(held)
}
function echo(given = Handle) {
  return given
}
