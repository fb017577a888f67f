'use extended'
// @console bare
// Lists of words, which live in the host's part of the buffer. Nothing here frees them.

const word = ffi('koyuki_handle word(koyuki *, const char *text)')
const pair = ffi('koyuki_handle pair(koyuki *, koyuki_handle first, koyuki_handle rest)')
const show = ffi('void show(koyuki *, koyuki_handle list)')

let kept = Handle
let empty = Handle

kept = pair(word('snow'), empty)
for (let i = Uint10; i < 1000; i++) {
  // Each of these is garbage by the next turn, and together they would fill the buffer many times.
  let passing = Handle
  passing = pair(word('melting'), kept)
  if (i === 500) kept = pair(word('light'), kept)
  if (i === 999) show(passing)
}
show(kept)
