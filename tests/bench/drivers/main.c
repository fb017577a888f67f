// Calls a kernel's tick for a number of seconds, and prints its result and its best time in seconds.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

long long tick(void);

static double now(void) {
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return time.tv_sec % 1000000 + time.tv_nsec / 1e9;
}

int main(int count, char **args) {
    if (count != 2) return 2;
    double best = 1e9, end = now() + atof(args[1]);
    long long result;
    do {
        double start = now();
        result = tick();
        double time = now() - start;
        if (time < best) best = time;
    } while (now() < end);
    printf("%lld %.9f\n", result, best);
}
