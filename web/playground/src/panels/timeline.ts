import { FrameLoop } from '../../../package/src/machine/index.js'
import { element } from '../../../player/src/dom.js'
import { HUES, sharpContext, themeColor } from '../page.js'
import type { Keyframe } from '../run/checkpoint.js'
import type { Run } from '../run/run.js'

/** A young run is drawn at this scale, and a longer one is squeezed to fit. */
const SHORTEST_SECONDS = 10
/** Heights in CSS pixels: the room over the film, the film, and the lanes of buttons under it. */
const MARGIN = 4
const FILM = 32
const LANES = 12

const px = (size: number) => Math.max(1, Math.round(size * devicePixelRatio))

/** The last minute as a strip of film with the buttons under it, and a slider over both. */
export class Timeline {
  readonly #canvas: HTMLCanvasElement
  readonly #slider: HTMLInputElement
  readonly #thumbnails = new WeakMap<Keyframe, HTMLCanvasElement>()
  /** A second machine, which turns keyframes into pictures. */
  #painter: FrameLoop | undefined

  constructor(box: HTMLElement, seek: (frame: number) => void) {
    this.#canvas = box.querySelector('canvas')!
    this.#slider = box.querySelector('input')!
    this.#slider.oninput = () => seek(this.#slider.valueAsNumber)
    // A running game would move the slider from under the pointer.
    this.#slider.onpointerdown = () => seek(this.#slider.valueAsNumber)
  }

  show(run: Run | undefined, frame: number): void {
    this.#slider.disabled = !run
    if (!run) {
      const context = sharpContext(this.#canvas)
      context.fillStyle = themeColor('sunken')
      return context.fillRect(0, px(MARGIN), this.#canvas.width, px(FILM))
    }
    const { start, end } = run
    const rate = run.program.profile.ticksPerSecond
    const span = Math.max(end - start, SHORTEST_SECONDS * rate)
    Object.assign(this.#slider, { min: start, max: start + span, value: frame })
    this.#slider.ariaValueText = `frame ${frame}, ${((end - frame) / rate).toFixed(1)} seconds back`
    if (!this.#canvas.offsetParent) return

    const context = sharpContext(this.#canvas)
    const { width, height } = this.#canvas
    const x = (at: number) => Math.round(((at - start) / span) * width)
    const top = px(MARGIN)

    context.fillStyle = themeColor('sunken')
    context.fillRect(0, top, width, px(FILM))
    context.save()
    context.rect(0, 0, x(end), height)
    context.clip()
    this.#drawFilm(context, run, span, top, px(FILM))
    this.#drawButtons(context, run, x, top + px(FILM + 3), px(LANES))
    context.restore()

    // What lies ahead of a rewound game is paler: a button pressed now records over it.
    context.globalAlpha = 0.62
    context.fillStyle = themeColor('paper')
    context.fillRect(x(frame), 0, x(end) - x(frame), height)
    context.globalAlpha = 1
    if (run.faultFrame !== undefined) {
      context.fillStyle = themeColor('error')
      context.fillRect(Math.min(x(end), width - px(4)), top, px(4), px(FILM))
    }
    const head = Math.min(Math.max(x(frame), px(4)), width - px(4))
    context.fillStyle = themeColor('accent')
    context.fillRect(head - px(1), 0, 2 * px(1), height)
    context.fillRect(head - px(4), 0, 2 * px(4), top)
  }

  #drawFilm(context: CanvasRenderingContext2D, run: Run, span: number, top: number, height: number): void {
    const { screen } = run.program.profile
    const { width } = this.#canvas
    context.fillStyle = themeColor('line')
    if (!screen) return context.fillRect(0, top, width, height)
    const slots = Math.max(1, Math.min(40, Math.round(width / ((height * screen.width) / screen.height + 2))))
    context.imageSmoothingQuality = 'high'
    for (let slot = 0; slot < slots; slot++) {
      const keyframe = run.keyframeAt(run.start + ((slot + 0.5) * span) / slots)
      const [left, right] = [slot, slot + 1].map((edge) => Math.round((edge * (width + 2)) / slots)) as [
        number,
        number,
      ]
      if (keyframe) context.drawImage(this.#thumbnail(run, keyframe), left, top, right - left - 2, height)
    }
  }

  #drawButtons(
    context: CanvasRenderingContext2D,
    run: Run,
    x: (at: number) => number,
    top: number,
    room: number,
  ): void {
    const { recording } = run
    const changes = recording.changes.slice(Math.max(0, recording.changeAt(run.start)))
    const lanes = run.program.profile.buttons.filter(({ name }) =>
      changes.some(([, held]) => held.includes(name)),
    )
    const pitch = room / Math.max(4, lanes.length)
    lanes.forEach(({ name }, lane) => {
      context.fillStyle = themeColor(`hue-${lane % HUES}`)
      changes.forEach(([from, held], index) => {
        const length = Math.max(1, x(changes[index + 1]?.[0] ?? recording.length) - x(from))
        if (held.includes(name))
          context.fillRect(x(from), Math.round(top + lane * pitch), length, Math.ceil(pitch * 0.6))
      })
    })
  }

  #thumbnail(run: Run, keyframe: Keyframe): HTMLCanvasElement {
    let picture = this.#thumbnails.get(keyframe)
    if (picture) return picture
    const { width, height } = run.program.profile.screen!
    if (this.#painter?.program !== run.program) this.#painter = new FrameLoop(run.program)
    const image = new ImageData(width, height)
    this.#painter.restore(keyframe.snapshot)
    this.#painter.pixels(image.data)
    picture = element('canvas', { width, height })
    picture.getContext('2d')?.putImageData(image, 0, 0)
    this.#thumbnails.set(keyframe, picture)
    return picture
  }
}
