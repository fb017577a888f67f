'use extended'
// Bodies that attract each other, in doubles.
const count = 24
const step = 0.01

let bodies = Array({ x: Float64, y: Float64, speedX: Float64, speedY: Float64, mass: Float64 }, count)

function attract(a, b) {
  const dx = b.x - a.x
  const dy = b.y - a.y
  const squared = dx * dx + dy * dy + 0.5
  const pull = step / (squared * Math.sqrt(squared))
  a.speedX += dx * b.mass * pull
  a.speedY += dy * b.mass * pull
  b.speedX -= dx * a.mass * pull
  b.speedY -= dy * a.mass * pull
}

function tick() {
  for (let i = 0; i < count; i++) {
    bodies[i].x = i * 7 % 11
    bodies[i].y = i * 5 % 13
    bodies[i].speedX = 0
    bodies[i].speedY = 0
    bodies[i].mass = 1 + i / 8
  }
  for (let frame = 0; frame < 2000; frame++) {
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) attract(bodies[i], bodies[j])
    }
    for (const body of bodies) {
      body.x += body.speedX * step
      body.y += body.speedY * step
    }
  }
  let sum = 0
  for (const body of bodies) sum += body.x * body.x + body.y * body.y
  log(Math.floor(sum * 1000))
}
