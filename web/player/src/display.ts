import { element } from './dom.js'

/** A canvas that fills its frame as far as a whole number of the device's pixels for each of its own allows. */
export class Display {
  readonly canvas = element('canvas', {
    width: 1,
    height: 1,
    part: 'screen',
    role: 'img',
    'aria-label': 'Game screen',
  })
  readonly #frame: HTMLElement
  #image: ImageData | undefined

  constructor(frame: HTMLElement, signal: AbortSignal) {
    this.#frame = frame
    const observer = new ResizeObserver(() => this.#fit())
    observer.observe(frame)
    signal.addEventListener('abort', () => observer.disconnect())
    // Zooming changes the device's ratio, and need not change the frame's size.
    addEventListener('resize', () => this.#fit(), { signal })
  }

  resize(screen: { width: number; height: number } | null | undefined): void {
    this.canvas.hidden = !screen
    if (!screen) this.#image = undefined
    else if (screen.width !== this.#image?.width || screen.height !== this.#image.height) {
      this.canvas.width = screen.width
      this.canvas.height = screen.height
      this.#image = new ImageData(screen.width, screen.height)
      this.#fit()
    }
  }

  /** Shows what `draw` writes: red, green, blue and alpha, row by row. */
  paint(draw: (pixels: Uint8ClampedArray) => void): void {
    if (!this.#image) return
    draw(this.#image.data)
    this.canvas.getContext('2d')?.putImageData(this.#image, 0, 0)
  }

  /** The device's pixels for each of the screen's, in a box of this size. */
  scaleIn(box: { width: number; height: number }): number {
    const { width, height } = this.canvas
    // The allowance is for a frame that was sized to fit exactly, and rounded down.
    const most = Math.min(box.width / width, box.height / height) * devicePixelRatio + 0.001
    return most < 1 ? most : Math.floor(most)
  }

  #fit(): void {
    const { width, height, style } = this.canvas
    const ratio = devicePixelRatio
    const frame = this.#frame.getBoundingClientRect()
    const scale = this.scaleIn(frame) / ratio
    const centre = (room: number, size: number) =>
      `${Math.round(((room - size * scale) * ratio) / 2) / ratio}px`
    style.width = `${width * scale}px`
    style.height = `${height * scale}px`
    style.left = centre(frame.width, width)
    style.top = centre(frame.height, height)
  }
}
