// Writing and reading.
const save = {
  name: 'a "b"\n',
  level: 3,
  ratio: 0.5,
  items: [1, null, undefined, () => 1],
  skip: undefined,
  on: true,
  far: Infinity,
}
log(JSON.stringify(save), JSON.stringify('x'), JSON.stringify(undefined), JSON.stringify([[], {}]))
log(JSON.stringify(JSON.stringify({ a: [1, { b: 2 }], c: {} }, null, 2)))
log(
  JSON.stringify(save, ['level', 'on']),
  JSON.stringify({ a: 1, b: 'x' }, (key, value) => (typeof value === 'number' ? value * 2 : value)),
)
log(JSON.stringify({ when: { toJSON: (key) => key + '!' } }))
const loaded = JSON.parse(' {"a": [1, -2.5e1, "\\u0041\\n"], "b": {"c": null}, "1": false} ')
log(loaded, loaded.a[1] + 1, loaded.b.c, JSON.parse('7') + 1)
log(JSON.parse('{"a": 1, "b": [2, 3]}', (key, value) => (key === 'a' ? undefined : value)))
