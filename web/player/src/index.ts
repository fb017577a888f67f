export { Player, type PlayerOptions } from './player.js'
