enum { WIDTH = 200, HEIGHT = 150, LIMIT = 200, FOUR = 4 << 12 };

static int iterate(int real, int imaginary) {
    int x = 0, y = 0, n;
    for (n = 0; n < LIMIT; n++) {
        int xx = x * x >> 12, yy = y * y >> 12;
        if (xx + yy > FOUR) break;
        y = (x * y >> 11) + imaginary;
        x = xx - yy + real;
    }
    return n;
}

long long tick(void) {
    int total = 0;
    for (int row = 0; row < HEIGHT; row++)
        for (int column = 0; column < WIDTH; column++) total += iterate(column * 60 - 8400, row * 60 - 4500);
    return total;
}
