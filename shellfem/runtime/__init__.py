"""What compiled kernels stand on: compilation, vectors, threads and memory."""
