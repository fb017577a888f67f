// @console 1-bit
'use extended'

// Collect the coins. The arrows move.

const white = 1
const side = 6

let player = { x: Uint7, y: Uint7 }
let coin = { x: Uint7, y: Uint7 }
let score = Uint8

player.x = player.y = 61
placeCoin()

function placeCoin() {
  coin.x = rnd(128 - side)
  coin.y = 8 + rnd(120 - side)
}

// The console calls this 60 times a second.
function tick() {
  // A Uint7 holds 0 to 127, so the player wraps round the screen.
  player.x += right() - left()
  player.y += down() - up()
  if (Math.abs(player.x - coin.x) < side && Math.abs(player.y - coin.y) < side) {
    score++
    placeCoin()
  }

  clear()
  drawNumber(score, 1, 1, white)
  drawRect(coin.x, coin.y, side, side, white)
  fillRect(player.x, player.y, side, side, white)
}
