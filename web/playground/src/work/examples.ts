import template from '../../../../cli/templates/channel-y.yuki.js?raw'
import { gather, type Project } from './project.js'

const FOLDER = '../../../../examples/'
const texts = import.meta.glob<string>(
  ['../../../../examples/*.yuki.js', '../../../../examples/lantern/*.{js,json}'],
  {
    query: '?raw',
    import: 'default',
    eager: true,
  },
)

function example(folder: string, entry: string): Project {
  return gather(entry, (path) => texts[FOLDER + folder + path])
}

/** By their titles. The first plays on arrival. */
export const EXAMPLES: Record<string, Project> = {
  Pong: example('', 'pong.yuki.js'),
  Snake: example('', 'snake.yuki.js'),
  Breakout: example('', 'breakout.yuki.js'),
  'Ember Run': example('lantern/', 'ember-run.yuki.js'),
}

/** The game that `koyuki new` starts with. */
export function newGame(entry: string): Project {
  return { entry, files: { [entry]: template } }
}
