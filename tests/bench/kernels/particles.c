#include <stdint.h>

enum { COUNT = 500, FRAMES = 2000, RIGHT = 2047, FLOOR = 1023 };
static int16_t x[COUNT], y[COUNT], speed_x[COUNT], speed_y[COUNT];

static void move(int i) {
    speed_y[i]++;
    x[i] += speed_x[i];
    y[i] += speed_y[i];
    if (x[i] < 0 || x[i] > RIGHT) {
        speed_x[i] = -speed_x[i];
        x[i] += speed_x[i];
    }
    if (y[i] > FLOOR) {
        y[i] = FLOOR;
        speed_y[i] = -speed_y[i] * 7 / 8;
        if (speed_y[i] > -4) speed_y[i] = -20 - i % 23;
    }
}

long long tick(void) {
    for (int i = 0; i < COUNT; i++) {
        x[i] = i * 37 % RIGHT;
        y[i] = i * 91 % FLOOR;
        speed_x[i] = i % 31 - 15;
        speed_y[i] = 0;
    }
    for (int frame = 0; frame < FRAMES; frame++)
        for (int i = 0; i < COUNT; i++) move(i);
    uint32_t sum = 0;
    for (int i = 0; i < COUNT; i++) sum = (sum * 31 + x[i] + y[i]) & 0xffffff;
    return sum;
}
