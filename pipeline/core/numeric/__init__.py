"""Array helpers, exact arithmetic and the compiler of kernels."""
