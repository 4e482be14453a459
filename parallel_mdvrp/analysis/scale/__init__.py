"""What a scale run has measured."""
