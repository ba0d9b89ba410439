"""Between the model and its kernels. These modules load compiled code, so others import them inside functions."""
