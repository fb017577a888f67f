//! Koyuki's cart format, verifier and interpreter, with no allocator.
