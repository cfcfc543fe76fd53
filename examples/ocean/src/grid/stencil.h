/* Differences on the staggered grid, from centres to inner faces and from faces to centres. */
#define GRADIENT(f) ((f(2:n) - f(1:n-1)) / dx)
#define DIVERGENCE(f) ((f(1:n) - f(0:n-1)) / dx)
