#include <stdint.h>
#include <string.h>

enum { WIDTH = 96, HEIGHT = 60, CELLS = WIDTH * HEIGHT, GENERATIONS = 60 };
static uint8_t board[CELLS], next[CELLS];

static int count_around(int x, int y) {
    int around = 0;
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if (dx != 0 || dy != 0) around += board[(y + dy + HEIGHT) % HEIGHT * WIDTH + (x + dx + WIDTH) % WIDTH];
    return around;
}

static void advance(void) {
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int around = count_around(x, y);
            next[y * WIDTH + x] = around == 3 || (around == 2 && board[y * WIDTH + x]);
        }
    }
    memcpy(board, next, CELLS);
}

long long tick(void) {
    uint16_t seed = 7;
    for (int i = 0; i < CELLS; i++) {
        seed = seed * 25173u + 13849;
        board[i] = seed < 24000;
    }
    for (int generation = 0; generation < GENERATIONS; generation++) advance();
    uint32_t sum = 0;
    for (int i = 0; i < CELLS; i++) sum = (sum * 31 + board[i]) & 0xffffff;
    return sum;
}
