// @console 1-bit
'use koyuki'

// Collect the coins. The arrows move.

const white = 1
const side = 6

const player = { x: Uint7.of(61), y: Uint7.of(61) }
const coin = { x: 0, y: 0 }
let score = 0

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
  drawText(`COINS ${score}`, 1, 1, white)
  drawRect(coin.x, coin.y, side, side, white)
  fillRect(player.x, player.y, side, side, white)
}
