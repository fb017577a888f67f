'use extended'
// @console bare
const say = ffi('void board_print(const char *)')

let root = 1
for (let i = Uint4; i < 8; i++) root = (root + 2 / root) / 2
if (Math.abs(root - Math.sqrt(2)) < 1e-15) say('Hello from Koyuki\n')
