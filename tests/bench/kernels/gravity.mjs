const count = 24
const step = 0.01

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

export function tick() {
  const bodies = []
  for (let i = 0; i < count; i++) bodies.push({ x: i * 7 % 11, y: i * 5 % 13, speedX: 0, speedY: 0, mass: 1 + i / 8 })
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
  return Math.floor(sum * 1000)
}
