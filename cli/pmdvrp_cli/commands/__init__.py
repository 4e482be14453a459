"""One module per command. Each holds a `command`, which imports the library only when it runs."""
