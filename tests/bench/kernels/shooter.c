#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 128, HEIGHT = 64, ROWS = 6, ROCKS = 12, SHOTS = 6 };
static const uint8_t SHIP[ROWS] = {0x18, 0x18, 0x3c, 0x7e, 0xff, 0xdb};
static const uint8_t ROCK[ROWS] = {0x3c, 0x7e, 0xf7, 0xff, 0x6e, 0x3c};

static uint8_t screen[WIDTH * HEIGHT];
static struct rock { int x, y, speed; } rocks[ROCKS];
static struct shot { int x, y; bool live; } shots[SHOTS];
static int ship_x, score;
static uint16_t seed;

static int next_random(int limit) {
    seed = seed * 25173u + 13849;
    return (seed >> 8) % limit;
}

static void plot(int x, int y, int color) {
    if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT) screen[y * WIDTH + x] = color;
}

static void draw(const uint8_t *sprite, int x, int y, int color) {
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < 8; column++)
            if (sprite[row] >> column & 1) plot(x + column, y + row, color);
}

static void drop(struct rock *target) {
    target->x = next_random(WIDTH - 8);
    target->y = -6 - next_random(40);
    target->speed = 1 + next_random(2);
}

static void update(int frame) {
    int lowest = 0;
    for (int i = 0; i < ROCKS; i++) {
        rocks[i].y += rocks[i].speed;
        if (rocks[i].y >= HEIGHT) drop(&rocks[i]);
        if (rocks[i].y > rocks[lowest].y) lowest = i;
    }
    if (rocks[lowest].x < ship_x) ship_x--;
    else if (rocks[lowest].x > ship_x) ship_x++;

    bool loaded = frame % 4 == 0;
    for (struct shot *shot = shots; shot < shots + SHOTS; shot++) {
        if (shot->live) {
            shot->y -= 3;
            shot->live = shot->y >= 0;
            for (struct rock *target = rocks; target < rocks + ROCKS; target++) {
                if (shot->live && abs(shot->x - target->x - 4) <= 4 && abs(shot->y - target->y - 3) <= 3) {
                    shot->live = false;
                    score++;
                    drop(target);
                }
            }
        } else if (loaded) {
            *shot = (struct shot){ship_x + 4, HEIGHT - 8, true};
            loaded = false;
        }
    }
}

long long tick(void) {
    seed = 5;
    score = 0;
    ship_x = 60;
    for (int i = 0; i < ROCKS; i++) drop(&rocks[i]);
    for (int i = 0; i < SHOTS; i++) shots[i].live = false;
    for (int frame = 0; frame < 3000; frame++) {
        update(frame);
        memset(screen, 0, sizeof screen);
        draw(SHIP, ship_x, HEIGHT - 6, 1);
        for (int i = 0; i < ROCKS; i++) draw(ROCK, rocks[i].x, rocks[i].y, 2);
        for (int i = 0; i < SHOTS; i++)
            if (shots[i].live) plot(shots[i].x, shots[i].y, 3);
    }
    uint32_t sum = score;
    for (int i = 0; i < WIDTH * HEIGHT; i++) sum = (sum * 31 + screen[i]) & 0xffffff;
    return sum;
}
