"""What every layer of the engine uses: errors, files, text, kernels and the cache."""
