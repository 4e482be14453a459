"""What the stops ask for: loads, pickups, skills, certain vehicles or depots, and prizes."""
