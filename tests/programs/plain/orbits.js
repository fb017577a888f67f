// Three bodies under gravity, which makes any wrong last bit grow.
let bodies = [
  { x: 0, y: 0, speedX: 0, speedY: 0, mass: 30 },
  { x: 5, y: 0, speedX: 0, speedY: 2.4, mass: 0.5 },
  { x: -3, y: 1, speedX: -0.3, speedY: -3, mass: 1 },
]
const pull = (one, other, time) => {
  const across = other.x - one.x
  const along = other.y - one.y
  const angle = Math.atan2(along, across)
  const force = other.mass / (across ** 2 + along ** 2 + 0.01)
  one.speedX += Math.cos(angle) * force * time
  one.speedY += Math.sin(angle) * force * time
}

for (let step = 0; step < 300; step++) {
  for (let i = 0; i < bodies.length; i++) {
    for (let j = 0; j < bodies.length; j++) if (i !== j) pull(bodies[i], bodies[j], 0.05)
  }
  for (const body of bodies) {
    body.x += body.speedX * 0.05
    body.y += body.speedY * 0.05
  }
}
for (const body of bodies) log(body.x, body.y)
