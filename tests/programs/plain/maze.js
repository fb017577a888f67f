// The shortest way through a maze, breadth first.
const maze = ['.#...', '.#.#.', '...#.', '##.#.']
const moves = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
]
const width = maze[0].length
const height = maze.length
const distances = Array(width * height).fill(-1)
const seen = Array(width * height).fill(false)
const queue = Array(width * height).fill(0)

let end = 1
distances[0] = 0
seen[0] = true
for (let next = 0; next < end; next++) {
  const cell = queue[next]
  for (const move of moves) {
    const x = (cell % width) + move[0]
    const y = Math.trunc(cell / width) + move[1]
    if (x < 0 || y < 0 || x >= width || y >= height) continue
    if (seen[y * width + x] || maze[y].charCodeAt(x) === '#'.charCodeAt(0)) continue
    seen[y * width + x] = true
    distances[y * width + x] = distances[cell] + 1
    queue[end++] = y * width + x
  }
}
log(distances)
