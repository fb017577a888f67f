#include <math.h>

enum { COUNT = 24 };
static const double STEP = 0.01;
static struct body { double x, y, speed_x, speed_y, mass; } bodies[COUNT];

static void attract(struct body *a, struct body *b) {
    double dx = b->x - a->x, dy = b->y - a->y;
    double squared = dx * dx + dy * dy + 0.5;
    double pull = STEP / (squared * sqrt(squared));
    a->speed_x += dx * b->mass * pull;
    a->speed_y += dy * b->mass * pull;
    b->speed_x -= dx * a->mass * pull;
    b->speed_y -= dy * a->mass * pull;
}

long long tick(void) {
    for (int i = 0; i < COUNT; i++) bodies[i] = (struct body){i * 7 % 11, i * 5 % 13, 0, 0, 1 + i / 8.0};
    for (int frame = 0; frame < 2000; frame++) {
        for (int i = 0; i < COUNT; i++)
            for (int j = i + 1; j < COUNT; j++) attract(&bodies[i], &bodies[j]);
        for (int i = 0; i < COUNT; i++) {
            bodies[i].x += bodies[i].speed_x * STEP;
            bodies[i].y += bodies[i].speed_y * STEP;
        }
    }
    double sum = 0;
    for (int i = 0; i < COUNT; i++) sum += bodies[i].x * bodies[i].x + bodies[i].y * bodies[i].y;
    return floor(sum * 1000);
}
