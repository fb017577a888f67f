// Sorting is stable, and by text unless it is told otherwise.
log(
  [10, 9, 1, 100].sort(),
  [10, 9, 1, 100].sort((a, b) => a - b),
  ['pear', 'Fig', 'apple'].sort(),
  [2, 1].toSorted(),
)
const asked = []
log(
  [4, 1, 3, 5, 2].sort((a, b) => (asked.push(`${a}${b}`), b - a)),
  asked,
)
const cards = Array.from({ length: 150 }, (_, id) => ({ id, rank: (id * 37) % 11 }))
cards.sort((a, b) => a.rank - b.rank)
log(
  cards.reduce((hash, card) => (hash * 31 + card.id) % 1000003, 0),
  cards[0],
  cards[149],
)
