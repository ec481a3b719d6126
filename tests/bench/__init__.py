"""The benchmarks of `make bench`. Each figure is printed beside its baseline and its target."""
