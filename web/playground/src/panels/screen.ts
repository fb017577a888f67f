import { element, setIcon } from '../../../player/src/dom.js'
import { FULL_SCREEN, MUTED, SOUND } from '../../../player/src/icons.js'
import { Stage } from '../../../player/src/stage.js'
import { byId } from '../page.js'

/** The height that is kept for a message where there is no screen. */
const BLANK_HEIGHT = 120

/** The stage in its place in the page, as tall as a whole multiple of the screen. */
export class ScreenPanel {
  readonly stage = new Stage(byId('game'))

  constructor() {
    const { stage } = this
    const mute = stage.bar.appendChild(element('button'))
    const showMute = () =>
      setIcon(mute, stage.sound.muted ? 'Unmute' : 'Mute', stage.sound.muted ? MUTED : SOUND)
    mute.onclick = (event) => {
      stage.sound.muted = !stage.sound.muted
      showMute()
      if (event.detail) stage.focus()
    }
    showMute()
    if (document.fullscreenEnabled) {
      const fullScreen = stage.bar.appendChild(element('button'))
      setIcon(fullScreen, 'Full screen', FULL_SCREEN)
      fullScreen.onclick = () => stage.toggleFullScreen()
    }
    addEventListener('resize', () => this.fit())
  }

  /** Call it after a change of console or of the phone's view. */
  fit(): void {
    const { element: box, view, screen } = this.stage
    if (document.fullscreenElement) return
    // The style sheet says how much of the window each layout can spare.
    const room = innerHeight * Number(getComputedStyle(box).getPropertyValue('--height-share'))
    const most = screen && Math.min(view.clientWidth / screen.width, room / screen.height) * devicePixelRatio
    const height = most
      ? (screen.height * (most < 1 ? most : Math.floor(most))) / devicePixelRatio
      : BLANK_HEIGHT
    box.style.setProperty('--view-height', `${Math.ceil(height)}px`)
  }
}
