"""The formats of the public benchmarks, and the instances that have a name."""
