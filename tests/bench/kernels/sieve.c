#include <stdbool.h>

enum { LIMIT = 1000000 };
static bool composite[LIMIT];

long long tick(void) {
    for (int i = 0; i < LIMIT; i++) composite[i] = false;
    int count = 0;
    for (int i = 2; i < LIMIT; i++) {
        if (composite[i]) continue;
        count++;
        for (int j = i + i; j < LIMIT; j += i) composite[j] = true;
    }
    return count;
}
