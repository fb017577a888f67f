// Splitting and replacing.
log(
  JSON.stringify(['a,b,,c'.split(','), 'abc'.split(''), 'a b c'.split(' ', 2), ''.split(','), 'abc'.split()]),
)
log('one two one'.replace('one', '1'), 'one two one'.replaceAll('one', '1'), 'abc'.replaceAll('', '-'))
log(
  'a-b'.replace('-', "[$&|$`|$'|$$|$1]"),
  'a.b.c'.replaceAll('.', (match, at) => match + at),
)
log(
  'level'.split('').reverse().join('') === 'level',
  ['b', 'A', 'a', 'C'].sort((a, b) => a.localeCompare(b)),
)
