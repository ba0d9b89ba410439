"""The benchmarks of docs/benchmarks/shop.md."""
