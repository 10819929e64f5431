"""What kernels share: compiling, batches, elementary functions and hysteresis."""
