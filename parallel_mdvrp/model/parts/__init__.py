"""The parts of an `Instance`, each with its fields and its checks."""
