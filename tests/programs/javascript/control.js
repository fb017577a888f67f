// Statements over strings and objects.
function next(state) {
  switch (state) {
    case 'title':
      return 'play'
    case 'pl' + 'ay':
    case 'pause':
      return 'over'
    default:
      return 'title'
  }
}
let state = 'title'
do {
  log(state)
  state = next(state)
} while (state !== 'title')
search: for (const word of ['ab', 'cd', 'ef']) {
  for (const letter of word) {
    if (letter === 'a') continue search
    if (letter === 'e') break search
    log(letter)
  }
}
const red = {},
  blue = {}
for (const team of [blue, red, null]) {
  switch (team) {
    case red:
      log('red')
      break
    case blue:
      log('blue')
    default:
      log('not red')
  }
}
