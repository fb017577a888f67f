//! Compiles Koyuki's JavaScript subset to carts.
