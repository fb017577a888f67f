#include <stdbool.h>
#include <stdlib.h>

enum { SIDE = 9 };
static int columns[SIDE];

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static bool is_safe(int row, int column) {
    for (int other = 0; other < row; other++)
        if (columns[other] == column || abs(columns[other] - column) == row - other) return false;
    return true;
}

static int place(int row) {
    if (row == SIDE) return 1;
    int ways = 0;
    for (int column = 0; column < SIDE; column++) {
        if (!is_safe(row, column)) continue;
        columns[row] = column;
        ways += place(row + 1);
    }
    return ways;
}

long long tick(void) { return fibonacci(28) + place(0); }
