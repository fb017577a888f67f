// Linked structures, and garbage that has cycles.
function ring(size) {
  const first = { value: 0, next: null, previous: null }
  let last = first
  for (let value = 1; value < size; value++) last = last.next = { value, next: null, previous: last }
  last.next = first
  first.previous = last
  return first
}
let node = ring(7)
while (node.next !== node) {
  node = node.next.next
  node.previous.next = node.next
  node.next.previous = node.previous
  node = node.next
}
log(node.value)
let total = 0
for (let i = 0; i < 1500; i++) total += ring(4).previous.value
log(total)
function insert(tree, key) {
  if (tree === null) return { key, left: null, right: null }
  if (key < tree.key) tree.left = insert(tree.left, key)
  else tree.right = insert(tree.right, key)
  return tree
}
const walk = (tree) => (tree ? [...walk(tree.left), tree.key, ...walk(tree.right)] : [])
log(walk(['m', 'c', 'x', 'a', 'e'].reduce(insert, null)))
