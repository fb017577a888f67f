// Times the npm package as it compiles a game to a cart: package.mjs PACKAGE GAME SECONDS
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { printBest } from './best.mjs'

const [folder, game, seconds] = process.argv.slice(2)
const { build } = createRequire(join(folder, 'package.json'))('koyuki')
const source = readFileSync(game, 'utf8')
printBest(seconds, () => build(source, { console: 'channel-y' }).programSize)
