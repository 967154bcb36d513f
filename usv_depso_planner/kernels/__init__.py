"""What the compiled kernels share: compiling, the thread pool and the heap."""
