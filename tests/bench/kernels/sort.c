#include <stdint.h>

enum { COUNT = 4000 };
static uint16_t items[COUNT];

long long tick(void) {
    uint16_t seed = 1;
    for (int i = 0; i < COUNT; i++) {
        seed = seed * 25173u + 13849;
        items[i] = seed >> 3;
    }
    for (int i = 1; i < COUNT; i++) {
        int item = items[i], j;
        for (j = i - 1; j >= 0 && items[j] > item; j--) items[j + 1] = items[j];
        items[j + 1] = item;
    }
    uint32_t sum = 0;
    for (int i = 0; i < COUNT; i++) sum = (sum * 31 + items[i]) & 0xffffff;
    return sum;
}
