"""What a run of simulated days has to say."""
