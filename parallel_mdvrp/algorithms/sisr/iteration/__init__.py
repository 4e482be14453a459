"""The kernels of one iteration: shake, ruin, recreate, then keep or undo."""
