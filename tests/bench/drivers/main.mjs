// Times a kernel in plain JavaScript: main.mjs KERNEL SECONDS
import { pathToFileURL } from 'node:url'
import { printBest } from './best.mjs'

const [file, seconds] = process.argv.slice(2)
const { tick } = await import(pathToFileURL(file))
printBest(seconds, tick)
