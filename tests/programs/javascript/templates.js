// Tagged templates.
const tag = (parts, ...values) =>
  parts.map((part, i) => part + (i < values.length ? `<${values[i]}>` : '')).join('')
log(
  tag`a${1}b${[2, 3]}c`,
  tag``,
  String.raw`a\n${1 + 1}`,
  ((parts) => parts.raw[0].length + parts[0].length)`\t`,
)
log(`outer ${[1, 2].map((n) => `inner ${n}`)} ${null} ${{}}`)
