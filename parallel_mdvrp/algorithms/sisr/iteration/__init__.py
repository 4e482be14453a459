"""The one iteration: ruin, recreate, and keep or give up."""
