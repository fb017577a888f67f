#include <stdint.h>

enum { LIMIT = 20000 };

long long tick(void) {
    uint32_t total = 0;
    for (uint32_t start = 1; start < LIMIT; start++) {
        uint32_t n = start;
        while (n != 1) {
            if (n % 2 == 0) n = n / 2;
            else n = 3 * n + 1;
            total++;
        }
    }
    return total;
}
