import compilerUrl from '../../generated/playground.wasm?url'
import { initCompiler } from '../../package/src/compiler.js'
import { element } from '../../player/src/dom.js'
import { connectMenu } from './menu.js'
import { byId, messageOf } from './page.js'
import { watchTheme } from './theme.js'
import { Library } from './work/library.js'
import { Workbench } from './workbench.js'

async function start(): Promise<void> {
  let bench: Workbench | undefined = undefined
  watchTheme(byId('theme'), () => bench?.show())
  await initCompiler(compilerUrl)
  document.body.removeAttribute('aria-busy')

  const workbench = (bench = new Workbench())
  const library = new Library(workbench)
  workbench.onedit = (project) => library.save(project)
  connectMenu(workbench, library)
  await library.start()
  workbench.focusGame()
}

start().catch((error: unknown) => {
  const message = element(
    'p',
    { id: 'failure', role: 'alert' },
    `The playground cannot start: ${messageOf(error)}.`,
  )
  document.body.removeAttribute('aria-busy')
  document.querySelector('main')?.replaceWith(message)
})
